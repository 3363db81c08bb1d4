<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.coreshape</groupId>
    <artifactId>coreshape-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../..</relativePath>
  </parent>
  <artifactId>coreshape-course</artifactId>
  <description>The checks and diagrams of the lessons.</description>

  <dependencies>
    <dependency>
      <groupId>io.github.coreshape</groupId>
      <artifactId>coreshape-library</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>

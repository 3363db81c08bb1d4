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
  <artifactId>coreshape-library</artifactId>
  <description>All that goes past the paper: searches, bounds, gaps, saved fits and reports.</description>

  <dependencies>
    <dependency>
      <groupId>io.github.coreshape</groupId>
      <artifactId>coreshape-formats</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>tech.tablesaw</groupId>
      <artifactId>tablesaw-jsplot</artifactId>
      <version>${tablesaw.version}</version>
    </dependency>
    <!-- Embedded in HTML pages, so that they open offline. -->
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>plotly.js-dist</artifactId>
      <version>3.6.0</version>
    </dependency>
    <!-- The course's checks and the tests import it, and Tablesaw needs it. -->
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <version>3.6.1</version>
    </dependency>
    <!-- KernelTest displays through the base of IJava. A running kernel brings its own. -->
    <dependency>
      <groupId>io.github.spencerpark</groupId>
      <artifactId>jupyter-jvm-basekernel</artifactId>
      <version>2.3.0</version>
      <scope>test</scope>
    </dependency>
    <!-- IJava sends its displays through Gson, and KernelTest does the same. -->
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <version>2.11.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/test/java</root>
                <root>${root}/src/core/test/support</root>
                <root>${root}/src/formats/test/support</root>
                <root>${root}/src/library/test/support</root>
              </compileSourceRoots>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>

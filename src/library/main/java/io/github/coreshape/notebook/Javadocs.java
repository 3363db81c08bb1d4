package io.github.coreshape.notebook;

import java.io.IOException;
import java.lang.reflect.Method;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import jdk.jshell.JShell;
import jdk.jshell.SourceCodeAnalysis;

/**
 * Lets Shift+Tab show the library's Javadoc. JShell reads Javadoc from sources, and each of our
 * jars carries those of the packages that users import.
 */
final class Javadocs {
  private static final String SOURCES = "META-INF/coreshape-sources";

  private Javadocs() {}

  /**
   * Adds to JShell's own list of sources, for which it has no public call. That takes the JVM
   * option {@code --add-opens=jdk.jshell/jdk.jshell=ALL-UNNAMED}, which JJava and install-kernel
   * pass.
   */
  static void offerTo(JShell shell) {
    try {
      SourceCodeAnalysis analysis = shell.sourceCodeAnalysis();
      Method findSources = analysis.getClass().getDeclaredMethod("findSources");
      if (findSources.trySetAccessible()) {
        @SuppressWarnings("unchecked")
        List<Path> sources = (List<Path>) findSources.invoke(analysis);
        for (URL folder : Collections.list(Javadocs.class.getClassLoader().getResources(SOURCES))) {
          if (folder.openConnection() instanceof JarURLConnection inJar) {
            Path jar = Path.of(inJar.getJarFileURL().toURI());
            sources.add(FileSystems.newFileSystem(jar).getPath(SOURCES));
          }
        }
      }
    } catch (ReflectiveOperationException | IOException | URISyntaxException otherInsides) {
      // Shift+Tab then shows signatures alone, which is no reason to fail the set-up.
    }
  }
}

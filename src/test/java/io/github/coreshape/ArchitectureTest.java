package io.github.coreshape;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "io.github.coreshape";
  private static final List<String> LAYERS =
      Stream.of(
              ".base..",
              ".packing..",
              ".tensor..",
              ".tucker..",
              ".tree..",
              ".io..",
              ".report..",
              "",
              ".notebook..",
              ".course..",
              ".cli..")
          .map(layer -> ROOT + layer)
          .toList();
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  @Test
  void packagesImportOnlyFromEarlierOnes() {
    noClasses().should().resideOutsideOfPackages(LAYERS.toArray(String[]::new)).check(CLASSES);
    for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
      String[] later = LAYERS.subList(layer + 1, LAYERS.size()).toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(layer))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(CLASSES);
    }
  }

  @Test
  void onlyTensorTouchesNativeCode() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + ".tensor")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.bytedeco..", "org.nd4j..")
        .check(CLASSES);
  }
}

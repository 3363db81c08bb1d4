package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class SetUpTest {
  private static final String IJAVA = "io.github.spencerpark.ijava.IJava";

  @TempDir Path folder;

  private record Spec(List<String> argv, Map<String, String> env) {}

  @Test
  void aKernelHoldsItsOwnJarsAndDropsOldOnes() throws IOException {
    KernelSpec kernel = new KernelSpec(folder.resolve("a kernel"));
    kernel.install(kernelJar(IJAVA), List.of(zip("old.jar", "a", "")), List.of());
    kernel.install(kernelJar(IJAVA), List.of(zip("new.jar", "a", "")), List.of("-Xmx1g"));

    Path jars = kernel.folder().resolve("coreshape-jars");
    assertEquals(List.of("new.jar"), names(jars.resolve("lib")));
    Spec spec =
        new ObjectMapper()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .readValue(Files.readString(kernel.folder().resolve("kernel.json")), Spec.class);
    assertTrue(spec.argv().containsAll(List.of("-Xmx1g", "--enable-native-access=ALL-UNNAMED")));
    assertTrue(spec.argv().get(spec.argv().indexOf(IJAVA) - 1).startsWith(jars.toString()));
    assertEquals(
        Set.of("GLIBC_TUNABLES", "OPENBLAS_NUM_THREADS", "IJAVA_STARTUP_SCRIPT"),
        spec.env().keySet());
    assertFalse(kernel.isForeign());
  }

  @Test
  void aKernelIsInstalledAgainWhileTheLibraryIsOpen() throws IOException {
    KernelSpec kernel = new KernelSpec(folder.resolve("kernel"));
    Path library = zip("library.jar", "a", "");
    try (JarFile open = new JarFile(library.toFile())) {
      kernel.install(kernelJar(IJAVA), List.of(library), List.of());
      kernel.install(kernelJar(IJAVA), List.of(library), List.of());
      assertEquals(1, open.size());
    }
    assertEquals(List.of("coreshape-jars", "kernel.json"), names(kernel.folder()));
  }

  @Test
  void anotherKernelOfTheSameNameIsKept() throws IOException {
    Path json = folder.resolve("share/jupyter/kernels/java/kernel.json");
    Files.createDirectories(json.getParent());
    Files.writeString(json, "{}");
    assertTrue(refusal("--name=Java").contains("--replace"));
    assertEquals("{}", Files.readString(json));
  }

  @Test
  void badNamesAndJarsAreRefusedBeforeAnythingIsWritten() throws IOException {
    assertTrue(refusal("--name=../up").contains("'../up'"));
    assertTrue(refusal("--kernel-jar=" + kernelJar("Other")).contains("not the jar of JJava"));
    assertTrue(refusal("--kernel-jar=" + folder.resolve("none.jar")).contains("none.jar"));
    assertEquals(List.of("kernel.jar"), names(folder));
  }

  @Test
  void onlyTheWantedFileLeavesAWheel() throws IOException {
    Path samples = folder.resolve("samples");
    Path wheel = zip("n.whl", "nibabel/tests/data/example4d.nii.gz", "voxels");
    assertFalse(Wheel.NIBABEL.isIn(samples));
    Wheel.NIBABEL.extract(wheel, samples);
    assertTrue(Wheel.NIBABEL.isIn(samples));
    assertEquals("voxels", Files.readString(samples.resolve("example4d.nii.gz")));
    assertThrows(IOException.class, () -> Wheel.TENSORLY.extract(wheel, samples));
    assertEquals(List.of("example4d.nii.gz"), names(samples));
  }

  @Test
  void thePinsAreThoseOfTheRequirements() throws IOException {
    String pins =
        Files.readString(Path.of("binder/requirements.txt"))
            + Files.readString(Path.of("src/launcher/test/requirements.txt"));
    for (Wheel wheel : List.of(Wheel.JJAVA, Wheel.TENSORLY, Wheel.NIBABEL)) {
      assertTrue(pins.contains("\n" + wheel.pin()), wheel.pin());
    }
  }

  private String refusal(String option) {
    InstallKernelCommand command = new InstallKernelCommand();
    new CommandLine(command.spec).parseArgs("--prefix=" + folder, option);
    return assertThrows(BadInputException.class, command::run).getMessage();
  }

  private Path kernelJar(String mainClass) throws IOException {
    return zip("kernel.jar", "META-INF/MANIFEST.MF", "Main-Class: " + mainClass + "\n");
  }

  private Path zip(String name, String entry, String content) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      zip.putNextEntry(new ZipEntry(entry));
      zip.write(content.getBytes(UTF_8));
    }
    return folder.resolve(name);
  }

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }
}

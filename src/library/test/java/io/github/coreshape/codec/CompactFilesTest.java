package io.github.coreshape.codec;

import static io.github.coreshape.codec.Specimens.KEPT;
import static io.github.coreshape.codec.Specimens.assertRefused;
import static io.github.coreshape.codec.Specimens.waves;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Treated;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompactFilesTest {
  private static final List<String> NAMES =
      List.of("treated.csz", "exact.csz", "wide.csz", "../compact-v2/gaps.csz");

  @TempDir Path folder;

  private Fit read(byte[] file) throws IOException {
    return FitFiles.read(Files.write(folder.resolve("given.csz"), file));
  }

  @Test
  void filesOfVersion1StillOpen() {
    Fit treated = FitFiles.read(KEPT.resolve("treated.csz"));
    Tensor sensors = Specimens.sensors(0);
    assertEquals(
        1, Plain.of(sensors).rre(Plain.of(treated.reconstruct())) / treated.rreOriginal(), 1e-10);
    assertEquals(0.01, treated.rre(), 2e-4);
    assertEquals(sensors.labels(), treated.labels());
    assertEquals(List.of(0, 3), treated.treatment().centered());
    assertEquals(List.of(1, 3), treated.treatment().scaled());
    assertTrue(treated.treated().tucker().isWhole(2));
    assertTrue(treated.verdict().contains("zero-filled"), treated.verdict());
    Fit wide = FitFiles.read(KEPT.resolve("wide.csz"));
    assertEquals(1, waves(48, 40, 9).rre(Plain.of(wide.reconstruct())) / wide.rre(), 1e-10);
    assertTrue(
        waves(7, 6, 5).rre(Plain.of(FitFiles.read(KEPT.resolve("exact.csz")).reconstruct()))
            < 1.1e-26);
  }

  /** These files must open in every later release. Never write them again. */
  @Test
  void filesWithGapsStillOpen() {
    double[] given = Specimens.gapped().toArray();
    for (String name : List.of("compact-v2/gaps.csz", "fits-v3/gaps.npz")) {
      Fit fit = FitFiles.read(KEPT.resolveSibling(name));
      double[] rebuilt = fit.reconstruct().toArray();
      assertArrayEquals(given, rebuilt, 1.5); // NaN equals only NaN.
      double error =
          IntStream.range(0, given.length)
              .mapToDouble(i -> Math.pow(given[i] - rebuilt[i], 2))
              .filter(Double::isFinite)
              .sum();
      double squares = Arrays.stream(given).map(v -> v * v).filter(Double::isFinite).sum();
      assertEquals(1, error / squares / fit.rreOriginal(), 1e-10);
      assertEquals(ElementType.FLOAT32, fit.result().origin().inputType().orElseThrow());
    }
  }

  @Test
  void theTypesKeepThePlacesThatFilesHold() {
    String types =
        "[FLOAT64, FLOAT32, FLOAT16, INT64, INT32, INT16, INT8, UINT64, UINT32, UINT16, UINT8]";
    assertEquals(types, Arrays.toString(ElementType.values()));
  }

  @Test
  void aDecoderThatFollowsThePageAgrees() throws IOException {
    String python = System.getProperty("coreshape.python", "");
    assumeTrue(!python.isEmpty(), "Skipped: coreshape.python names no interpreter.");
    List<Path> files = new ArrayList<>();
    for (String name : NAMES) {
      files.add(Files.copy(KEPT.resolve(name), folder.resolve(files.size() + ".csz")));
    }
    for (Fit fit :
        List.of(
            Specimens.treated(),
            Specimens.exact(),
            Specimens.wide(),
            Specimens.withGaps(),
            CoreShape.fitCompact(waves(1030).tensor(), 0.001),
            CoreShape.fitCompact(waves(30, 1, 20).tensor(), 0.01),
            CoreShape.fitCompact(Tensor.of(new double[6], 2, 3), 0.5))) {
      files.add(folder.resolve(files.size() + ".csz"));
      FitFiles.write(fit, files.get(files.size() - 1));
    }
    List<String> command = new ArrayList<>(List.of(python, "src/library/test/python/read_csz.py"));
    files.forEach(file -> command.add(file.toString()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, process.onExit().join().exitValue(), output);
    ObjectMapper json = new ObjectMapper();
    for (int i = 0; i < files.size(); i++) {
      Fit ours = FitFiles.read(files.get(i));
      Tensor theirs = TensorFiles.read(files.get(i).toString().replace(".csz", ".npy"));
      assertArrayEquals(theirs.dims(), ours.dims());
      assertArrayEquals(theirs.toArray(), ours.reconstruct().toArray(), 1e-12);
      JsonNode facts = json.readTree(output.lines().toList().get(i));
      assertEquals(ours.rre(), facts.get("rre").doubleValue());
      assertEquals(ours.rreOriginal(), facts.get("rre_original").doubleValue());
      assertEquals(ours.verdict().contains("zero-filled"), facts.get("zero_filled").booleanValue());
      assertEquals(
          ours.result().origin().inputType().map(Enum::name).orElse("NONE"),
          facts.get("dtype").asText().toUpperCase(Locale.ROOT));
      assertEquals(json.valueToTree(ours.labels().names()), facts.get("names"));
      assertEquals(json.valueToTree(ours.labels().labels()), facts.get("labels"));
    }
  }

  @Test
  void everyCutAndEveryAlteredByteIsRefusedByCause() throws IOException {
    byte[] file =
        Treated.of(CoreShape.fitCompact(waves(9, 8, 7).tensor(), 0.01).decomposition()).file();
    for (int at = CompactFiles.MAGIC.length(); at < file.length; at++) {
      byte[] cut = Arrays.copyOf(file, at);
      assertRefused(() -> read(cut), "truncated");
      byte[] altered = file.clone();
      altered[at] ^= (byte) (1 << (at % 7));
      assertRefused(() -> read(altered), "altered");
    }
    assertRefused(() -> read(Arrays.copyOf(file, file.length + 1)), "too long");
    byte[] later = file.clone();
    later[4] = 3;
    assertRefused(() -> read(Specimens.resealed(later)), "version 3");
  }

  /** Returns a file of a cube whose modes have this code, with a stream of so many bytes. */
  private static byte[] claim(int length, int code, int streamBytes) {
    FileFields body = new FileFields().number(3).number(length).number(length).number(length);
    body.bytes(new byte[3]).number(code).number(code).number(code).real(1, 3);
    return sealed(body.bytes(new byte[streamBytes]));
  }

  /** Returns a file with no flags, an error, and these fields. */
  private static byte[] sealed(FileFields rest) {
    return CompactFiles.seal(
        new FileFields().number(0).real(0.5, 8).bytes(rest.toArray()).toArray());
  }

  @Test
  void claimsAreRefusedBeforeTheirMemoryIsTaken() {
    assertRefused(() -> read(claim(2000, 0, 100)), "more numbers than its bytes can hold");
    assertRefused(() -> read(claim(Integer.MAX_VALUE, 1, 100)), "2^56 entries");
    assertRefused(() -> read(claim(5, 11, 100)), "a field is out of range");
    FileFields labels =
        new FileFields().number(1).number(5).number(2_000_000_000).counted(new byte[9]);
    assertRefused(() -> read(sealed(labels)), "more labels");
    Memory.setLimit(1L << 30);
    try {
      assertRefused(() -> read(claim(1000, 0, 50_000)), "numbers needs 16 GB of memory");
    } finally {
      Memory.setLimit(0);
    }
  }

  @Test
  void aPlainFitIsNoCompactFileAndAnEarlierFileStays() throws IOException {
    Path file = Files.copy(KEPT.resolve("exact.csz"), folder.resolve("fit.csz"));
    Fit plain = CoreShape.fit(waves(7, 6, 5).tensor(), Shape.of(2, 2, 2));
    assertRefused(() -> FitFiles.write(plain, file), "only a compact fit");
    Fit uncentred = FitFiles.read(KEPT.resolve("treated.csz")).treated();
    assertRefused(() -> FitFiles.write(uncentred, file), "only a compact fit");
    assertEquals(-1, Files.mismatch(file, KEPT.resolve("exact.csz")));
  }

  /** The system property {@code coreshape.fuzz} sets the rounds. */
  @Test
  void anyBytesWithARightChecksumEndWithinTheCaps() throws IOException, InterruptedException {
    int rounds = Integer.getInteger("coreshape.fuzz", 1500);
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                Fuzzer.class.getName(),
                folder.resolve("fuzzed.csz").toString(),
                Integer.toString(rounds))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertTrue(process.waitFor(300 + rounds / 10, TimeUnit.SECONDS), "The decoder hangs.");
      assertEquals(0, process.exitValue(), Files.readString(log));
    } finally {
      process.destroyForcibly();
    }
  }

  /** Reads changed files under 64 MB of native memory. Each gives a sound fit or a refusal. */
  static final class Fuzzer {
    public static void main(String[] args) throws IOException {
      Memory.setLimit(64 << 20);
      Random random = new Random(17);
      int rounds = Integer.parseInt(args[1]);
      int opened = 0;
      for (int round = 0; round < rounds; round++) {
        byte[] file = Files.readAllBytes(KEPT.resolve(NAMES.get(round % NAMES.size())));
        for (int change = random.nextInt(3); change >= 0; change--) {
          // The fields at the start get as many changes as the long streams.
          int at =
              7 + random.nextInt((int) Math.pow(file.length - 11, Math.sqrt(random.nextDouble())));
          byte value = (byte) (random.nextBoolean() ? random.nextInt() : -random.nextInt(2));
          Arrays.fill(file, at, Math.min(file.length, at + 1 + random.nextInt(5) / 2 * 2), value);
        }
        try {
          Fit fit = FitFiles.read(Files.write(Path.of(args[0]), Specimens.resealed(file)));
          assertTrue(Double.isFinite(fit.treated().tucker().core().norm()) && fit.rre() >= 0);
          opened++;
        } catch (BadInputException refusal) {
          assertEquals(1, refusal.getMessage().lines().count());
        }
      }
      assertTrue(opened > 0 && opened < rounds, opened + " opened");
    }
  }
}

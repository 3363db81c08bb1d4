package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.cp.PlantedCp;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** CP beside TensorLy's {@code parafac} and pyttb's {@code cp_als}. */
final class CpSuites {
  private static final int DRAWS = 10;

  /** One run of a peer, with its columns by mode and component. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Peer(String peer, double seconds, double rre, double[][][] columns) {}

  private CpSuites() {}

  private static List<Peer> peers(int runs, int rank, List<Path> files) throws IOException {
    List<Object> command =
        new ArrayList<>(
            List.of(
                System.getProperty("coreshape.python"),
                Bench.ROOT.resolve("src/bench/main/python/cp_peers.py"),
                runs,
                rank));
    command.addAll(files);
    return new ObjectMapper()
        .readerFor(Peer.class)
        .<Peer>readValues(Bench.output(command.toArray()))
        .readAll();
  }

  private static Path saved(Tensor x, Object name) throws IOException {
    Path folder = Files.createDirectories(Bench.ROOT.resolve("target/bench"));
    Path file = folder.resolve("planted-" + name + ".npy");
    TensorFiles.write(x, file);
    return file;
  }

  /** Errors and times at one rank. */
  static void speed() throws IOException {
    table(
        "CP at a rank",
        "tensor",
        "rank",
        "RRE",
        "TensorLy's",
        "pyttb's",
        "s",
        "s, no bound",
        "TensorLy s",
        "pyttb s",
        "speed-up, no bound");
    beside("covid", Bench.file("covid"), 3, 10);
    beside("kinetic", Bench.file("kinetic"), 4, 10);
    beside("fmri", Bench.file("fmri"), 5, 20);
    beside("indian-pines", Bench.file("indian-pines"), 5, 20, 50);
    besideOnPlanted(10, 0, 200, 200, 200);
    besideOnPlanted(5, 0.5, 40, 40, 40, 40);
    besideOnPlanted(8, 0.8, 1000, 100, 30);
  }

  private static void besideOnPlanted(int rank, double cosine, long... dims) throws IOException {
    Tensor x = PlantedCp.draw(new Random(1), dims, rank, cosine, 0.01).x();
    beside(Text.dims(dims) + ", cosine " + cosine, saved(x, Text.dims(dims)), rank);
  }

  private static void beside(String name, Path file, int... ranks) throws IOException {
    Tensor x = TensorFiles.read(file);
    for (int rank : ranks) {
      List<Peer> peers = peers(3, rank, List.of(file));
      // A new view has forgotten its norm, so every run does all of the work.
      Supplier<Fitter> fitter = () -> CoreShape.on(x.withLabels(x.labels())).format("cp");
      double rre = fitter.get().fit(Shape.of(rank)).rre();
      double bounded = Bench.best(3, () -> fitter.get().fit(Shape.of(rank)));
      double ours = Bench.best(3, () -> fitter.get().withoutBound().fit(Shape.of(rank)));
      row(
          name,
          rank,
          digits(rre),
          digits(peers.get(0).rre()),
          digits(peers.get(1).rre()),
          seconds(bounded),
          seconds(ours),
          seconds(peers.get(0).seconds()),
          seconds(peers.get(1).seconds()),
          ratio(Math.min(peers.get(0).seconds(), peers.get(1).seconds()) / ours));
    }
  }

  private static String digits(double rre) {
    return String.format(Locale.ROOT, "%.6g", rre);
  }

  /** How often planted components come back. Nothing is timed. */
  static void components() throws IOException {
    table(
        "Draws of " + DRAWS + " in which all 4 components of 30x25x20 have a congruence over 0.99",
        "cosine",
        "noise",
        "hidden",
        "coreshape",
        "TensorLy",
        "pyttb",
        "only a peer",
        "trusted and right",
        "trusted and under 0.9");
    for (double hidden : List.of(0.0, 0.4)) {
      for (double noise : List.of(0.001, 0.1)) {
        for (double cosine : List.of(0.0, 0.5, 0.9)) {
          recover(cosine, noise, hidden);
        }
      }
    }
  }

  private static void recover(double cosine, double noise, double hidden) throws IOException {
    List<PlantedCp> draws = new ArrayList<>();
    List<Fit> fits = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    for (int seed = 0; seed < DRAWS; seed++) {
      Random random = new Random(seed);
      draws.add(PlantedCp.draw(random, new long[] {30, 25, 20}, 4, cosine, noise));
      Tensor x = draws.get(seed).hiding(hidden, random);
      files.add(saved(x, seed));
      fits.add(CoreShape.on(x).format("cp").missing(Missing.IMPUTE).fit(Shape.of(4)));
    }
    List<Peer> peers = peers(1, 4, files);
    int each = peers.size() / DRAWS;
    BiPredicate<Integer, Integer> byPeer =
        (peer, draw) ->
            peer < each
                && draws
                        .get(draw)
                        .congruence(
                            new Cp(new double[4], peers.get(each * draw + peer).columns(), false))
                    > 0.99;
    IntToDoubleFunction ours = draw -> draws.get(draw).congruence(fits.get(draw));
    IntPredicate right = draw -> ours.applyAsDouble(draw) > 0.99;
    IntPredicate trusted = draw -> fits.get(draw).notes().get(0).contains("can be trusted");
    row(
        cosine,
        noise,
        hidden,
        count(right),
        count(draw -> byPeer.test(0, draw)),
        each == 1 ? "" : count(draw -> byPeer.test(1, draw)),
        count(right.negate().and(draw -> byPeer.test(0, draw) || byPeer.test(1, draw))),
        count(trusted.and(right)),
        count(trusted.and(draw -> ours.applyAsDouble(draw) < 0.9)));
  }

  private static long count(IntPredicate ofDraw) {
    return IntStream.range(0, DRAWS).filter(ofDraw).count();
  }
}

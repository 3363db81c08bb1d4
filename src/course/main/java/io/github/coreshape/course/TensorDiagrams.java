package io.github.coreshape.course;

import static io.github.coreshape.report.html.Svg.BLUE;
import static io.github.coreshape.report.html.Svg.DARK;
import static io.github.coreshape.report.html.Svg.GREEN;
import static io.github.coreshape.report.html.Svg.INK;
import static io.github.coreshape.report.html.Svg.ORANGE;
import static io.github.coreshape.report.html.Svg.RED;
import static io.github.coreshape.report.html.Svg.SLANT;
import static io.github.coreshape.report.html.Svg.TINT;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.html.Svg;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;

/** The diagrams of lessons 01, 02 and 07. Modes 0, 1 and 2 go down, across and to the back. */
public final class TensorDiagrams {
  private static final int CELL = 32;
  private static final int LONGEST_MODE = 3;

  private TensorDiagrams() {}

  /** Draws a truncated SVD, and below it a Tucker decomposition. */
  public static Picture coreAndFactors() {
    Svg s = new Svg();
    s.tile(50, 20, 130, 100, "M", INK);
    s.text(28, 70, "I₀");
    s.text(115, 134, "I₁");
    s.text(265, 70, "≈");
    s.tile(320, 20, 40, 100, "U", ORANGE);
    s.text(340, 134, "I₀ × R");
    s.tile(395, 20, 40, 40, "Σ", BLUE);
    s.text(415, 74, "R × R");
    s.tile(490, 20, 130, 40, "Vᵀ", GREEN);
    s.text(555, 74, "R × I₁");

    s.box(50, 260, 130, 100, 100, "X", INK);
    s.text(28, 310, "I₀");
    s.text(115, 374, "I₁");
    s.text(218, 345, "I₂");
    s.text(265, 300, "≈");
    s.tile(320, 260, 40, 100, "U₀", ORANGE);
    s.text(340, 374, "I₀ × R₀");
    s.box(395, 260, 50, 40, 30, "G", BLUE);
    s.text(425, 314, "R₀ × R₁ × R₂");
    s.tile(490, 250, 130, 50, "U₁ᵀ", GREEN);
    s.text(555, 314, "R₁ × I₁");
    s.face(RED, TINT, 425, 235, 475, 185, 510, 185, 460, 235);
    s.text(468, 210, "U₂", DARK);
    s.note(505, 210, "I₂ × R₂");
    return s.picture(640, 390, "A matrix as U, Σ and V; a tensor as a core and three factors");
  }

  /** Draws one fiber of each mode of a tensor of order 3. */
  public static Picture fibers() {
    Svg s = new Svg();
    List<String> names = List.of("x[:, j, k]", "x[i, :, k]", "x[i, j, :]");
    for (int mode = 0; mode < 3; mode++) {
      int left = 20 + 230 * mode;
      String colour = Picture.colour(mode);
      s.box(left, 60, 120, 100, 100, "", INK);
      // The fibers lie along the edges that meet in the nearest corner, where all of each shows.
      for (int i = (mode == 1 ? 6 : 5) - 1; i >= 0; i--) {
        double back = mode == 2 ? SLANT * 20 * i : 0;
        double x = left + (mode == 1 ? 20 * (5 - i) : 100) + back;
        s.box(x, 60 + (mode == 0 ? 20 * i : 0) - back, 20, 20, 20, "", colour);
      }
      s.text(left + 75, 180, "a mode-" + mode + " fiber, " + names.get(mode));
    }
    return s.picture(690, 200, "Fibers of the modes 0, 1 and 2: down, across and into a box");
  }

  /**
   * Draws a tensor of order 3 layer by layer, beside an unfolding. Each fiber has a colour.
   *
   * @throws BadInputException if a mode is longer than 3, or the order is not 3
   */
  public static Picture unfolding(Tensor x, int mode) {
    boolean small = x.order() == 3 && Arrays.stream(x.dims()).allMatch(dim -> dim <= LONGEST_MODE);
    Small.requireRoom(small, "three modes of length " + LONGEST_MODE);
    Svg s = new Svg();
    double layer = CELL * x.dim(1) + 24.0;
    double left = 70 + layer * x.dim(2);
    double wide = 1.7 * CELL;
    double foot = 52.0 + CELL * x.dim(mode);
    int slow = mode == 0 ? 1 : 0;
    int fast = mode == 2 ? 1 : 2;
    for (long at = 0; at < x.size(); at++) {
      long[] index = Dims.index(x.dims(), at);
      int column = (int) (index[slow] * x.dim(fast) + index[fast]);
      String value = Text.number(x.get(index));
      String colour = Picture.colour(column);
      double across = 20 + layer * index[2] + CELL * index[1];
      s.tile(across, 40.0 + CELL * index[0], CELL - 3, CELL - 3, value, colour);
      s.tile(left + wide * column, 40.0 + CELL * index[mode], wide - 3, CELL - 3, value, colour);
      if (index[mode] == 0) {
        double middle = left + wide * (column + 0.5);
        s.text(middle, foot, "ijk".charAt(slow) + " = " + index[slow]);
        s.text(middle, foot + 18, "ijk".charAt(fast) + " = " + index[fast]);
      }
    }
    for (int k = 0; k < x.dim(2); k++) {
      s.note(20 + layer * k, 20, "x[:, :, " + k + "]");
    }
    s.text(left - 36, 40 + CELL, "→");
    s.note(left, 20, "the mode-" + mode + " unfolding");
    int width = (int) (left + wide * x.size() / x.dim(mode)) + 80;
    return s.picture(width, 190, "The mode-" + mode + " fibers of a tensor become columns");
  }

  /** Draws the box that a truncation keeps of a core, and two tails that overlap outside it. */
  public static Picture tails() {
    Svg s = new Svg();
    List<String> captions = List.of("what is lost", "tail t₀", "tail t₁", "t₀ + t₁");
    for (int panel = 0; panel < captions.size(); panel++) {
      int x = 40 + 180 * panel;
      s.rect(x, 30, 140, 140, INK, 0);
      s.rect(x, 30, 60, 50, INK, 0);
      s.text(x + 30, 55, "kept");
      s.text(x + 70, 188, captions.get(panel));
    }
    s.text(70, 16, "R₁");
    s.text(22, 55, "R₀");
    s.face(RED, TINT, 100, 30, 180, 30, 180, 170, 40, 170, 40, 80, 100, 80);
    s.text(130, 125, "lost", DARK);
    s.tile(220, 80, 140, 90, "past R₀", BLUE);
    s.tile(460, 30, 80, 140, "past R₁", ORANGE);
    s.tile(580, 80, 60, 90, "once", BLUE);
    s.tile(640, 30, 80, 50, "once", ORANGE);
    s.tile(640, 80, 80, 90, "twice", RED);
    return s.picture(740, 205, "A core outside its kept box is covered by tails that overlap");
  }

  /** Draws the steps of TT-SVD at order 4, each of which splits a core off a matrix. */
  public static Picture peeling() {
    Svg s = new Svg();
    List<String> rows = List.of("I₀", "R₀ I₁", "R₁ I₂");
    List<String> columns = List.of("I₁ I₂ I₃", "I₂ I₃", "I₃");
    for (int k = 0; k < 3; k++) {
      int y = 30 + 105 * k;
      int width = 240 - 70 * k;
      String rank = "R" + "₀₁₂".charAt(k);
      String colour = Picture.colour(k);
      s.text(35, y + 30, rows.get(k));
      s.text(65 + width / 2.0, y - 13, columns.get(k));
      s.tile(65, y, width, 60, k == 0 ? "X, refilled" : "that, refilled", INK);
      s.text(330, y + 30, "≈");
      s.text(383, y - 13, rank);
      s.tile(355, y, 56, 60, "core " + k, colour);
      s.text(432, y + 13, rank);
      s.text(450 + width / 2.0, y - 13, columns.get(k));
      s.tile(450, y, width, 26, k == 2 ? "core 3" : "the rest", k == 2 ? RED : INK);
    }
    return s.picture(710, 315, "TT-SVD splits one core after another off what is left");
  }
}

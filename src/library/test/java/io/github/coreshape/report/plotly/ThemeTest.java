package io.github.coreshape.report.plotly;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThemeTest {
  /** Normal vision, then the three dichromacies by Machado, Oliveira and Fernandes (2009). */
  private static final double[][][] VISIONS = {
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
    {{0.152, 1.053, -0.205}, {0.115, 0.786, 0.099}, {-0.004, -0.048, 1.052}},
    {{0.367, 0.861, -0.228}, {0.280, 0.673, 0.047}, {-0.012, 0.043, 0.969}},
    {{1.256, -0.077, -0.179}, {-0.078, 0.931, 0.148}, {0.005, 0.691, 0.304}}
  };

  /** From linear sRGB to XYZ, as shares of white's. */
  private static final double[][] XYZ = {
    {0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0177, 0.1095, 0.8728}
  };

  private static double[] linear(String colour) {
    return IntStream.of(1, 3, 5)
        .mapToDouble(at -> Integer.parseInt(colour.substring(at, at + 2), 16) / 255.0)
        .map(c -> c <= 0.04045 ? c / 12.92 : Math.pow((c + 0.055) / 1.055, 2.4))
        .toArray();
  }

  private static double[] times(double[][] matrix, double[] v) {
    return Arrays.stream(matrix)
        .mapToDouble(row -> Math.max(0, row[0] * v[0] + row[1] * v[1] + row[2] * v[2]))
        .toArray();
  }

  private static double[] lab(double[][] vision, int style) {
    double[] f =
        Arrays.stream(times(XYZ, times(vision, linear(Theme.colour(style)))))
            .map(t -> t > 0.008856 ? Math.cbrt(t) : 7.787 * t + 16 / 116.0)
            .toArray();
    return new double[] {116 * f[1], 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
  }

  @Test
  void coloursStandOutOnBothPagesAndStayApartForTheColourBlind() {
    double dark = times(XYZ, linear("#111111"))[1] + 0.05;
    for (int style = 0; style < 9; style++) {
      double luminance = times(XYZ, linear(Theme.colour(style)))[1] + 0.05;
      assertTrue(1.05 / luminance >= 3 && luminance / dark >= 3, Theme.colour(style));
      for (double[][] vision : VISIONS) {
        for (int other = 0; other < style; other++) {
          double[] a = lab(vision, style);
          double[] b = lab(vision, other);
          double distance = Math.hypot(a[0] - b[0], Math.hypot(a[1] - b[1], a[2] - b[2]));
          assertTrue(distance > 14, style + " and " + other + " are " + distance + " apart");
        }
      }
    }
  }

  @Test
  void noTwoLinesOfAPlotShareAStyle() {
    assertArrayEquals(new int[] {2, 0, 1, 3}, Theme.styles(List.of("mine", "auto", "ip", "yours")));
    assertEquals(
        9, IntStream.range(0, 9).mapToObj(s -> Theme.trace(s).at("/line/dash")).distinct().count());
    assertEquals(
        81,
        IntStream.range(0, 81)
            .mapToObj(s -> Theme.colour(s) + Theme.trace(s).at("/marker/symbol"))
            .distinct()
            .count());
  }
}

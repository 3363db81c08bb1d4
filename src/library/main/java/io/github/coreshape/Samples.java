package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Real tensors to start with, and made-up ones of any shape. The real ones come from the Python
 * packages tensorly and nibabel: {@code coreshape samples} fetches them.
 *
 * <pre>{@code
 * Tensor x = Samples.indianPines();
 * System.out.println(Samples.about("indian-pines"));   // whom to credit
 * Tensor y = Samples.synthetic(7, 256, 256, 14, 20);
 * }</pre>
 */
public final class Samples {
  /**
   * What a sample is, and on which terms it may be used.
   *
   * @param file its name in the {@link #folder}
   * @param licence the terms that the package with the file states
   */
  public record About(
      String name,
      String title,
      String file,
      String description,
      String credit,
      String licence,
      List<String> modeNames) {
    @Override
    public String toString() {
      return "%s: %s\nModes: %s\nCredit: %s\nLicence: %s"
          .formatted(name, description, String.join(", ", modeNames), credit, licence);
    }
  }

  private static final List<About> ALL =
      List.of(
          new About(
              "indian-pines",
              "Indian Pines",
              "Indian_pines_corrected.npy",
              "Farmland in Indiana, seen from the air in 200 spectral bands (145x145x200).",
              "Baumgardner, Biehl and Landgrebe (2015), 220 Band AVIRIS Hyperspectral Image"
                  + " Data Set, Purdue University Research Repository, doi:10.4231/R7RX991C;"
                  + " the file is from tensorly.",
              "CC BY 3.0",
              List.of("row", "column", "band")),
          new About(
              "kinetic",
              "Kinetic fluorescence",
              "Kinetic.npy",
              "Fluorescence of 64 reactions over time (64x12x10x60). Its 1,754 unmeasured"
                  + " entries are stored as 0.",
              "Nikolajsen, Booksh, Hansen and Bro (2003), Analytica Chimica Acta 475, 137-150;"
                  + " the file is from tensorly.",
              "Free for public use, without warranty; its owners ask to be cited and told of"
                  + " results",
              List.of("measurement", "emission", "excitation", "time")),
          new About(
              "covid",
              "COVID-19 serology",
              "COVID19_data.npy",
              "How antibodies in 438 serum samples bind SARS-CoV-2 antigens and receptors"
                  + " (438x6x11).",
              "Zohar et al. (2020), Cell 183(6), 1508-1519; Tan, Murphy, Alpay, Taylor and"
                  + " Meyer (2021), Molecular Systems Biology 17(9), e10243; the file is from"
                  + " tensorly.",
              "MIT, copyright 2022 The Regents of the University of California",
              List.of("sample", "antigen", "receptor")),
          new About(
              "fmri",
              "fMRI scan",
              "example4d.nii.gz",
              "Two volumes of a functional MRI scan of a brain (128x96x24x2).",
              "The NiBabel developers; the file is test data in nibabel.",
              "MIT, as the package nibabel, which states no other terms for this file",
              List.of("x", "y", "z", "time")));

  private static final Download RESNET_18 =
      new Download(
          "https://huggingface.co/timm/resnet18.a1_in1k/resolve/491b427b45c94c7fb0e78b5474cc919aff584bbf/model.safetensors",
          46_807_446,
          "80c49dee3da4822c009c5a7fe591e9223c5a2cfcf95a4067ca4dfb5a7b89c612");

  private Samples() {}

  /** Returns a hyperspectral image: 145 rows, 145 columns and 200 bands. */
  public static Tensor indianPines() {
    return named("indian-pines");
  }

  /** Returns fluorescence: 64 measurements, 12 emission and 10 excitation wavelengths, 60 times. */
  public static Tensor kinetic() {
    return named("kinetic");
  }

  /** Returns COVID-19 serology: 438 samples, 6 antigens and 11 receptors. */
  public static Tensor covid() {
    return named("covid");
  }

  /** Returns a brain scan: 128 × 96 × 24 voxels at 2 times. */
  public static Tensor fmri() {
    return named("fmri");
  }

  /**
   * Returns the .safetensors file of a ResNet-18 that was trained on ImageNet: timm's model
   * resnet18.a1_in1k, under the Apache License 2.0. The first call downloads its 47 MB.
   */
  public static Path resnet18() {
    return RESNET_18.to(folder().resolve("resnet18.a1_in1k.safetensors"));
  }

  /** Returns the names of the real samples. */
  public static List<String> names() {
    return ALL.stream().map(About::name).toList();
  }

  /** Returns a sample's description, credit, licence and mode names. */
  public static About about(String name) {
    String wanted = name.strip().toLowerCase(Locale.ROOT).replace('_', '-');
    if (!names().contains(wanted)) {
      throw new BadInputException(
          "There is no sample %s: take one of %s.", Text.quote(name), Messages.list(names()));
    }
    return ALL.get(names().indexOf(wanted));
  }

  /** Returns the sample with one of the {@link #names}. */
  public static Tensor named(String name) {
    About sample = about(name);
    Path file = folder().resolve(sample.file);
    if (!Files.exists(file)) {
      throw new BadInputException(
          "The sample %s is not at %s: run \"coreshape samples\" to fetch it.", name, file);
    }
    return Tensors.owning(
        TensorFiles.read(file)
            .withModeNames(sample.modeNames.toArray(String[]::new))
            .withName(sample.title));
  }

  /** Returns a made-up tensor with a decay of 0.75 and a noise of 0.01. */
  public static Tensor synthetic(long seed, long... dims) {
    return synthetic(seed, dims, 0.75, 0.01);
  }

  /**
   * Returns a made-up tensor that behaves like a measured one. The same arguments give the same
   * tensor.
   *
   * @param decay singular value i of each mode is about proportional to i^−decay
   * @param noise the squared norm of Gaussian noise, over that of the signal
   */
  public static Tensor synthetic(long seed, long[] dims, double decay, double noise) {
    return Synthetic.of(seed, decay, noise, dims);
  }

  /** Returns the folder that holds the sample files. */
  public static Path folder() {
    // The launcher's Python goes by these variables, and Java's user.home by neither.
    Path home =
        given(System.getenv("HOME"))
            .or(() -> given(System.getenv("USERPROFILE")))
            .orElse(Path.of(System.getProperty("user.home")));
    Path cache = given(System.getenv("XDG_CACHE_HOME")).orElse(home.resolve(".cache"));
    return given(System.getProperty("coreshape.samples"))
        .or(() -> given(System.getenv("CORESHAPE_SAMPLES")))
        .orElse(cache.resolve("coreshape").resolve("samples"));
  }

  private static Optional<Path> given(@Nullable String path) {
    return path == null || path.isEmpty() ? Optional.empty() : Optional.of(Path.of(path));
  }
}

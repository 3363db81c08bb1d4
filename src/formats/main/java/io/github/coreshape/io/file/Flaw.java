package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;

/**
 * What a parser found wrong, deep inside a file: damage, or a valid feature that is not supported.
 * Its message is the rest of a sentence that {@link Messages} starts with the file's name.
 */
public final class Flaw extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private Flaw(String predicate) {
    super(predicate);
  }

  /** Takes a clause, such as "a checksum is wrong". */
  public static Flaw damage(String what) {
    return new Flaw("is damaged (" + what + "): copy or save it again");
  }

  /** Takes the name of a feature, such as "the filter ZFP". */
  public static Flaw unsupported(String what) {
    return unsupported(what, "save the array in another way, such as .npy");
  }

  public static Flaw unsupported(String what, String mend) {
    return new Flaw("uses " + what + ", which is not supported: " + mend);
  }

  public static Flaw complexNumbers() {
    return unsupported("complex numbers", "save their real part or magnitude instead");
  }

  public static Flaw pickle() {
    return unsupported(
        "pickled Python objects",
        "save x.astype(float) with numpy.save, or a PyTorch model with safetensors.torch.save_model(model, 'model.safetensors')");
  }

  /** Reports damage unless a rule of the format holds. */
  public static void unless(boolean holds, String what) {
    if (!holds) {
      throw damage(what);
    }
  }

  public BadInputException refusal(Object file) {
    return new BadInputException("%s %s.", file, String.valueOf(getMessage())).causedBy(this);
  }
}

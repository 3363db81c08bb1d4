package io.github.coreshape.linalg;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The native libraries. Left to the static initialisers of JavaCPP and ND4J, a failed load is a
 * long trace on the first use and a bare {@code NoClassDefFoundError} on the next. Here each use
 * gets one sentence with the cause and the mend.
 */
public enum Natives {
  /** JavaCPP's pointers and OpenBLAS. */
  BLAS,
  /** Those, and ND4J's backend. */
  ND4J;

  private static final Pattern OLD =
      Pattern.compile("version .((?:GLIBC|CXXABI)[\\w.]+). not found");
  private static final Pattern NEWER_MAC_OS =
      Pattern.compile("built for (?:macOS|Mac OS X) (\\d+)");
  private static final Pattern ABSENT =
      Pattern.compile("(lib[\\w+.-]+): cannot open shared object");
  private static final String ANOTHER_CACHE =
      "name another with -Dorg.bytedeco.javacpp.cachedir=FOLDER in JDK_JAVA_OPTIONS";

  private static volatile int loaded;
  private static @Nullable Throwable failure;

  /**
   * Loads these libraries, unless that is done.
   *
   * @throws UnsatisfiedLinkError if they cannot run here
   */
  public void require() {
    if (loaded < (this == BLAS ? 1 : 2)) {
      load(this);
    }
  }

  @SuppressWarnings("StaticAssignmentOfThrowable") // A second try would fail without the cause.
  private static synchronized void load(Natives wanted) {
    try {
      if (failure == null && loaded == 0) {
        // JavaCPP would cap the process at a multiple of the heap size; the ledger keeps the limit.
        System.getProperties().putIfAbsent("org.bytedeco.javacpp.maxPhysicalBytes", "0");
        Loader.load(Pointer.class);
        Loader.load(openblas.class);
        BlasThreads.apply();
        loaded = 1;
      }
      if (failure == null && wanted == ND4J) {
        Objects.requireNonNull(Nd4j.getDataBufferFactory());
        loaded = 2;
      }
    } catch (LinkageError | RuntimeException e) {
      failure = e;
    }
    if (failure != null) {
      Error error = new UnsatisfiedLinkError(explain(failure, Loader.getPlatform()));
      error.initCause(failure);
      throw error;
    }
  }

  static String explain(Throwable failure, String platform) {
    List<String> messages = new ArrayList<>();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      messages.add(String.valueOf(cause.getMessage()));
    }
    String said = String.join("\n", messages);
    Matcher old = OLD.matcher(said);
    Matcher absent = ABSENT.matcher(said);
    Matcher macOs = NEWER_MAC_OS.matcher(said);
    String reason;
    if (old.find()) {
      reason =
          "this system lacks %s; use a Linux with glibc 2.29 or newer, such as Ubuntu 20.04 or Debian 11, or a container of one"
              .formatted(old.group(1));
    } else if (macOs.find()) {
      reason = "they need macOS %s; update the system, or use Binder".formatted(macOs.group(1));
    } else if (absent.find()) {
      reason = "this system lacks %s; %s".formatted(absent.group(1), install(absent.group(1)));
    } else if (!hasJarsFor(platform)) {
      reason =
          "the class path has none for %s, the platform of this JDK; take the wheel or archive for it (-Dnatives=%1$s builds one), or a JDK for a platform that docs/install.md lists"
              .formatted(platform);
    } else if (said.contains("failed to map segment")) {
      reason = "no program may run from the folder that they are unpacked in; " + ANOTHER_CACHE;
    } else {
      reason =
          "the system says \"%s\"; delete the folder that they are unpacked in, by default ~/.javacpp/cache, or %s"
              .formatted(messages.get(messages.size() - 1).replaceAll("\\s+", " "), ANOTHER_CACHE);
    }
    return "The native libraries cannot be loaded on " + platform + ", as " + reason + ".";
  }

  private static String install(String library) {
    if (library.startsWith("libgomp")) {
      return "install the package libgomp1 (Debian, Ubuntu) or libgomp (Fedora)";
    }
    return library.startsWith("libstdc++")
        ? "install the package libstdc++6 (Debian, Ubuntu) or libstdc++ (Fedora)"
        : "install the package that has it";
  }

  private static boolean hasJarsFor(String platform) {
    return List.of("bytedeco/javacpp", "bytedeco/openblas", "nd4j/linalg/cpu/nativecpu/bindings")
        .stream()
        .allMatch(folder -> Natives.class.getResource("/org/" + folder + "/" + platform) != null);
  }
}

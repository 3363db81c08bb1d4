package io.github.coreshape.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** The faults of other systems, in their loaders' words. test_natives.py provokes Linux's. */
class NativesTest {
  @Test
  void anOldMacIsToldTheVersionThatItNeeds() {
    var dyld =
        new UnsatisfiedLinkError(
            "Symbol not found: _x (built for macOS 14.0 which is newer than running OS)");
    assertEquals(
        "The native libraries cannot be loaded on macosx-arm64, as they need macOS 14;"
            + " update the system, or use Binder.",
        Natives.explain(new IllegalStateException(dyld), "macosx-arm64"));
  }

  @Test
  void aPlatformWithoutNativesIsNamed() {
    String said = Natives.explain(new UnsatisfiedLinkError("no jnijavacpp"), "windows-arm64");
    assertTrue(said.contains("has none for windows-arm64, the platform of this JDK"), said);
  }
}

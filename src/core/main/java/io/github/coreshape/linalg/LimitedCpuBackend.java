package io.github.coreshape.linalg;

import org.nd4j.linalg.cpu.nativecpu.CpuBackend;
import org.nd4j.linalg.factory.Environment;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.nativeblas.NativeOps;
import org.nd4j.nativeblas.NativeOpsHolder;

/**
 * ND4J's backend, with no more threads than this process has processors. ND4J counts the host's
 * cores, also in a container that may use one, where its threads then spin in each other's way.
 * ND4J finds this class as a service, so it holds even if a program calls ND4J before coreshape.
 */
public final class LimitedCpuBackend extends CpuBackend {
  /** For the service loader. */
  public LimitedCpuBackend() {}

  @Override
  public int getPriority() {
    return super.getPriority() + 1;
  }

  /** ND4J calls this as the last step of its start. */
  @Override
  public void logBackendInit() {
    int processors = Runtime.getRuntime().availableProcessors();
    Environment own = getEnvironment();
    own.setMaxMasterThreads(Math.min(own.maxMasterThreads(), processors));
    own.setMaxThreads(Math.min(own.maxThreads(), processors));
    NativeOps openMp = NativeOpsHolder.getInstance().getDeviceNativeOps();
    openMp.setOmpNumThreads(Math.min(openMp.ompGetMaxThreads(), processors));
    var blas = Nd4j.factory().blas();
    blas.setMaxThreads(Math.min(blas.getMaxThreads(), processors));
    BlasThreads.apply();
    super.logBackendInit();
  }
}

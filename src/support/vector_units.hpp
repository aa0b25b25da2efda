#pragma once

namespace l1qp {

#if defined(__GNUC__) && defined(__x86_64__) && !defined(__AVX2__)

template <class Work>
[[gnu::target("avx2,fma"), gnu::flatten]] void run_with_avx2(const Work& work) {
  work();
}

/// Runs a kernel with the widest vector instructions that pay on this processor. A portable build compiles it twice.
template <class Work>
void run_vectorized(const Work& work) {
  static const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  has_avx2 ? run_with_avx2(work) : work();
}

#else

template <class Work>
void run_vectorized(const Work& work) {
  work();
}

#endif

}  // namespace l1qp

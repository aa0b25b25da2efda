#include <l1qp/report.hpp>

namespace l1qp {

void History::record(const Progress& progress) {
  constexpr std::size_t most_samples = 600;
  const auto is_off_stride = [&](const Sample& sample) { return (sample.step - 1) % stride_ != 0; };
  if (!samples_.empty() && is_off_stride(samples_.back())) samples_.pop_back();
  if (samples_.size() >= most_samples) {
    stride_ *= 2;
    std::erase_if(samples_, is_off_stride);
  }
  samples_.push_back({++steps_, progress});
}

}  // namespace l1qp

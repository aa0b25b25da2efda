#include "formats/compression.hpp"

#include <memory>

#include <bzlib.h>
#include <zlib.h>

#include "support/text.hpp"

namespace l1qp {
namespace {

enum class Step { more, end, fault };

/// The two libraries have the same shape of stream, under other names.
class Gzip {
 public:
  explicit Gzip(bool packs) : packs_(packs) {
    constexpr int gzip_window = 16 + MAX_WBITS;
    const int code = packs
                         ? deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY)
                         : inflateInit2(&stream, gzip_window);
    if (code != Z_OK) throw std::bad_alloc();
  }
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;
  ~Gzip() { packs_ ? deflateEnd(&stream) : inflateEnd(&stream); }

  Step step(bool is_last) {
    const int code = packs_ ? deflate(&stream, is_last ? Z_FINISH : Z_NO_FLUSH) : inflate(&stream, Z_NO_FLUSH);
    if (code == Z_MEM_ERROR) throw std::bad_alloc();
    return code == Z_STREAM_END ? Step::end : code == Z_OK || code == Z_BUF_ERROR ? Step::more : Step::fault;
  }

  z_stream stream{};

 private:
  bool packs_;
};

class Bzip2 {
 public:
  explicit Bzip2(bool packs) : packs_(packs) {
    constexpr int largest_blocks = 9;
    if ((packs ? BZ2_bzCompressInit(&stream, largest_blocks, 0, 0) : BZ2_bzDecompressInit(&stream, 0, 0)) != BZ_OK)
      throw std::bad_alloc();
  }
  Bzip2(const Bzip2&) = delete;
  Bzip2& operator=(const Bzip2&) = delete;
  ~Bzip2() { packs_ ? BZ2_bzCompressEnd(&stream) : BZ2_bzDecompressEnd(&stream); }

  Step step(bool is_last) {
    const int code = packs_ ? BZ2_bzCompress(&stream, is_last ? BZ_FINISH : BZ_RUN) : BZ2_bzDecompress(&stream);
    if (code == BZ_MEM_ERROR) throw std::bad_alloc();
    return code == BZ_STREAM_END ? Step::end : code >= BZ_OK ? Step::more : Step::fault;
  }

  bz_stream stream{};

 private:
  bool packs_;
};

/// Runs one stream to its end, and leaves in `input` what follows it.
template <class Codec>
Unpacked pump(bool packs, std::string_view& input, const TakePiece& take) {
  constexpr std::size_t piece = 1U << 18U;
  Codec codec(packs);
  auto& stream = codec.stream;
  std::string output(piece, '\0');
  while (true) {
    const std::size_t offered = std::min(input.size(), piece);
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
    stream.avail_in = static_cast<unsigned>(offered);
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output.data());
    stream.avail_out = piece;
    const Step step = codec.step(offered == input.size());
    input.remove_prefix(offered - stream.avail_in);
    take(std::string_view(output).substr(0, piece - stream.avail_out), input.size());
    if (step != Step::more) return step == Step::end ? Unpacked::whole : Unpacked::damaged;
    if (!packs && input.empty() && stream.avail_out > 0) return Unpacked::cut_off;
  }
}

auto pump_for(Compression compression) { return compression == Compression::gzip ? pump<Gzip> : pump<Bzip2>; }

}  // namespace

Compression compression_of_name(const std::filesystem::path& file) {
  const std::string ending = to_upper(file.extension().string());
  return ending == ".GZ" ? Compression::gzip : ending == ".BZ2" ? Compression::bzip2 : Compression::none;
}

Compression compression_of_content(std::string_view bytes) {
  if (bytes.starts_with("\x1F\x8B")) return Compression::gzip;
  // After the block size comes the mark of a first block, or of the end.
  const bool is_bzip2 =
      bytes.size() > 6 && bytes.starts_with("BZh") && (bytes.substr(4, 3) == "1AY" || bytes[4] == '\x17');
  return is_bzip2 ? Compression::bzip2 : Compression::none;
}

std::string compressed(std::string_view bytes, Compression compression) {
  std::string packed;
  pump_for(compression)(true, bytes, [&](std::string_view piece, std::size_t) { packed += piece; });
  return packed;
}

Unpacked decompress(std::string_view packed, const TakePiece& take) {
  Unpacked outcome = Unpacked::whole;
  while (outcome == Unpacked::whole && compression_of_content(packed) != Compression::none)
    outcome = pump_for(compression_of_content(packed))(false, packed, take);
  return outcome;
}

}  // namespace l1qp

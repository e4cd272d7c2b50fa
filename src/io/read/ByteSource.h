#ifndef fmlbr_app_ByteSource_h
#define fmlbr_app_ByteSource_h

#include <cstdint>
#include <fstream>
#include <memory>
#include <string>

namespace fmlbr::app
{

/** The bytes of a file, inflated if need be, straight into their place. ITK's readers of NIfTI and MetaImage keep a
 * second copy, and take a short or corrupt file without a word; this throws InputError. */
class ByteSource
{
public:
  /** Compressed data is zlib or gzip, and starts at `offset`. */
  ByteSource(std::string name, std::uint64_t offset, bool isCompressed);
  ByteSource(const ByteSource &) = delete;
  ByteSource &
  operator=(const ByteSource &) = delete;
  ~ByteSource();

  /** Throws if the rest of the file cannot hold that many bytes. Call it before allocating them. */
  void
  Require(double bytes) const;

  void
  Read(void * buffer, std::size_t bytes);

  void
  Skip(std::uint64_t bytes);

  /** Reads on to the checksum of compressed data, and verifies it. */
  void
  Finish();

  /** The rest of a file, which is deflated with no header, as in DICOM. */
  static std::string
  InflateBare(const std::string & name, std::uint64_t offset);

private:
  struct Inflater;

  /** Gives fewer bytes only at the end of the data. */
  std::size_t
  Inflate(unsigned char * buffer, std::size_t bytes);

  std::string               m_Name;
  std::ifstream             m_File;
  double                    m_Remaining{ 0 };
  std::unique_ptr<Inflater> m_Inflater;
};

/** Throws InputError if `stored` bytes of a file cannot hold the `claimed` ones. */
void
RequireBytes(const std::string & name, double claimed, double stored, bool isCompressed);

bool
IsBigEndian();

/** The number that up to four bytes stand for. */
std::uint32_t
ToUnsigned(const std::string & bytes, bool isBigEndian);

/** Reverses the bytes of each of `count` values of `size` bytes. */
void
SwapBytes(void * values, std::size_t size, std::size_t count);

} // namespace fmlbr::app

#endif

#include "read/ByteSource.h"

#include "data/Files.h"
#include "data/Limits.h"
#include "read/Formats.h"

#include "itk_zlib.h"

#include <algorithm>
#include <cstring>

namespace fmlbr::app
{

struct ByteSource::Inflater
{
  z_stream          stream{};
  std::vector<char> input = std::vector<char>(std::size_t{ 1 } << 17U);
  bool              isAtEnd{ false };
};

ByteSource::ByteSource(std::string name, std::uint64_t offset, bool isCompressed)
  : m_Name(std::move(name))
  , m_File(OpenFile(m_Name))
  , m_Remaining(static_cast<double>(std::filesystem::file_size(ToPath(m_Name))) - static_cast<double>(offset))
{
  m_File.seekg(static_cast<std::streamoff>(offset));
  if (isCompressed)
  {
    constexpr int zlibOrGzip = MAX_WBITS + 32;
    m_Inflater = std::make_unique<Inflater>();
    if (inflateInit2(&m_Inflater->stream, zlibOrGzip) != Z_OK)
    {
      throw std::bad_alloc();
    }
  }
}

ByteSource::~ByteSource()
{
  if (m_Inflater)
  {
    inflateEnd(&m_Inflater->stream);
  }
}

void
ByteSource::Require(double bytes) const
{
  RequireBytes(m_Name, bytes, m_Remaining, m_Inflater != nullptr);
}

std::size_t
ByteSource::Inflate(unsigned char * buffer, std::size_t bytes)
{
  z_stream &  stream = m_Inflater->stream;
  std::size_t done = 0;
  while (done < bytes && !m_Inflater->isAtEnd)
  {
    if (stream.avail_in == 0)
    {
      m_File.read(m_Inflater->input.data(), static_cast<std::streamsize>(m_Inflater->input.size()));
      stream.next_in = reinterpret_cast<Bytef *>(m_Inflater->input.data());
      stream.avail_in = static_cast<uInt>(m_File.gcount());
    }
    stream.next_out = buffer + done;
    stream.avail_out = static_cast<uInt>(std::min(bytes - done, std::size_t{ 1 } << 30U));
    const int status = inflate(&stream, Z_NO_FLUSH);
    done = static_cast<std::size_t>(stream.next_out - buffer);
    if (status == Z_STREAM_END)
    {
      // Parallel compressors write one gzip member after another.
      constexpr int gzipStart = 0x1F;
      m_Inflater->isAtEnd = (stream.avail_in > 0 ? *stream.next_in : m_File.peek()) != gzipStart;
      inflateReset(&stream);
    }
    else if (status != Z_OK)
    {
      RefuseDamaged(m_Name, stream.msg != nullptr ? stream.msg : "its compressed data ends early");
    }
  }
  return done;
}

void
ByteSource::Read(void * buffer, std::size_t bytes)
{
  if (m_Inflater ? Inflate(static_cast<unsigned char *>(buffer), bytes) != bytes
                 : !m_File.read(static_cast<char *>(buffer), static_cast<std::streamsize>(bytes)))
  {
    RefuseDamaged(m_Name, "it holds less data than its header claims");
  }
  m_Remaining -= m_Inflater ? 0 : static_cast<double>(bytes);
}

void
ByteSource::Skip(std::uint64_t bytes)
{
  if (!m_Inflater)
  {
    Require(static_cast<double>(bytes));
    m_File.seekg(static_cast<std::streamoff>(bytes), std::ios::cur);
    m_Remaining -= static_cast<double>(bytes);
    return;
  }
  std::vector<char> scratch(std::size_t{ 1 } << 17U);
  while (bytes > 0)
  {
    const auto step = static_cast<std::size_t>(std::min<std::uint64_t>(bytes, scratch.size()));
    Read(scratch.data(), step);
    bytes -= step;
  }
}

void
ByteSource::Finish()
{
  std::array<unsigned char, 4096> scratch{};
  while (m_Inflater && Inflate(scratch.data(), scratch.size()) > 0)
  {}
}

std::string
ByteSource::InflateBare(const std::string & name, std::uint64_t offset)
{
  ByteSource source(name, offset, true);
  inflateReset2(&source.m_Inflater->stream, -MAX_WBITS);
  std::string                     bytes;
  std::array<unsigned char, 4096> chunk{};
  while (const std::size_t count = source.Inflate(chunk.data(), chunk.size()))
  {
    bytes.append(chunk.begin(), chunk.begin() + count);
  }
  return bytes;
}

void
RequireBytes(const std::string & name, double claimed, double stored, bool isCompressed)
{
  constexpr double bestDeflateRatio = 1032;
  if (claimed > stored * (isCompressed ? bestDeflateRatio : 1))
  {
    RefuseDamaged(name,
                  "its header claims ",
                  FormatBytes(claimed),
                  " of pixels, more than the ",
                  FormatBytes(std::max(stored, 0.0)),
                  " of data can hold");
  }
}

bool
IsBigEndian()
{
  constexpr std::uint16_t one = 1;
  unsigned char           first = 0;
  std::memcpy(&first, &one, 1);
  return first == 0;
}

std::uint32_t
ToUnsigned(const std::string & bytes, bool isBigEndian)
{
  std::uint32_t number = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
  {
    number = number << 8U | static_cast<unsigned char>(bytes[isBigEndian ? i : bytes.size() - 1 - i]);
  }
  return number;
}

void
SwapBytes(void * values, std::size_t size, std::size_t count)
{
  auto * value = static_cast<unsigned char *>(values);
  for (std::size_t i = 0; i < count; ++i, value += size)
  {
    std::reverse(value, value + size);
  }
}

} // namespace fmlbr::app

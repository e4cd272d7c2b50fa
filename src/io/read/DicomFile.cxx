#include "read/DicomFile.h"

#include "data/Files.h"
#include "read/ByteSource.h"
#include "read/TextInput.h"

#include <algorithm>
#include <cstring>
#include <sstream>
#include <utility>

namespace fmlbr::app::dicom
{
namespace
{

constexpr std::uint32_t floatPixels = 0x7FE00008;
constexpr std::uint32_t doublePixels = 0x7FE00009;
constexpr std::uint32_t wholePixels = 0x7FE00010;
constexpr std::uint32_t item = 0xFFFEE000;
constexpr std::uint32_t itemEnd = 0xFFFEE00D;
constexpr std::uint32_t undefinedLength = 0xFFFFFFFF;

bool
IsType(std::string_view type)
{
  return type.find_first_not_of("ABCDEFHILMNOPQSTUVW") == std::string_view::npos;
}

bool
IsAmong(const std::string & type, std::string_view types)
{
  return !type.empty() && types.find(type) != std::string_view::npos;
}

/** Walks the elements of PS3.5, up to the pixels. */
class Parser
{
public:
  Parser(File & file, std::uint64_t start)
    : m_File(file)
    , m_Stream(file.OpenContent())
    , m_Size(std::filesystem::file_size(ToPath(file.name)))
  {
    Skip(start);
    while (m_IsWhole && Peek(2) == std::string("\2\0", 2))
    {
      ReadElement(file, 0);
    }
    const std::string syntax = file.GetText(TransferSyntax);
    if (m_IsWhole && syntax == "1.2.840.10008.1.2.1.99")
    {
      file.deflatedFrom = std::exchange(m_Place, 0);
      m_Stream = file.OpenContent();
      m_Size = static_cast<std::uint64_t>(m_Stream->seekg(0, std::ios::end).tellg());
      m_Stream->seekg(0);
    }
    // Files that name no syntax, or the wrong one, show theirs in the first element.
    const std::string first = Peek(6);
    m_StatesTypes = IsType(first.substr(4));
    file.isBigEndian = syntax.empty() ? m_StatesTypes && first[0] == 0 : syntax == "1.2.840.10008.1.2.2";
    while (m_IsWhole && m_Place < m_Size && file.pixels.offset == 0)
    {
      ReadElement(file, 0);
    }
    file.isDamaged = !m_IsWhole;
  }

private:
  struct Head
  {
    std::uint32_t tag;
    std::string   type;
    std::uint32_t length;
  };

  bool
  Advance(std::uint64_t count)
  {
    m_IsWhole = m_IsWhole && count <= m_Size - m_Place;
    m_Place += m_IsWhole ? count : 0;
    return m_IsWhole;
  }

  std::string
  Take(std::size_t count)
  {
    std::string bytes(count, '\0');
    if (Advance(count))
    {
      m_Stream->read(bytes.data(), static_cast<std::streamsize>(count));
    }
    return bytes;
  }

  void
  Skip(std::uint64_t count)
  {
    // Seeking empties the stream's buffer.
    constexpr std::uint64_t worthSeeking = 4096;
    if (count < worthSeeking)
    {
      Take(count);
    }
    else if (Advance(count))
    {
      m_Stream->seekg(static_cast<std::streamoff>(m_Place));
    }
  }

  /** Zeros at the end of the file. */
  std::string
  Peek(std::size_t count)
  {
    std::string bytes(count, '\0');
    if (count <= m_Size - m_Place)
    {
      m_Stream->read(bytes.data(), static_cast<std::streamsize>(count)).seekg(static_cast<std::streamoff>(m_Place));
    }
    return bytes;
  }

  Head
  ReadHead()
  {
    const auto        number = [&](const std::string & bytes) { return ToUnsigned(bytes, m_File.isBigEndian); };
    const std::string bytes = Take(8);
    Head              head{ number(bytes.substr(0, 2)) << 16U | number(bytes.substr(2, 2)), bytes.substr(4, 2), 0 };
    head.type = m_StatesTypes && head.tag < item && IsType(head.type) ? head.type : "";
    const bool isLong = IsAmong(head.type, "OB OD OF OL OV OW SQ SV UC UN UR UT UV");
    head.length = number(isLong ? Take(4) : bytes.substr(head.type.empty() ? 4 : 6));
    return head;
  }

  /** Calls `read` up to the end of that length, or until it meets a delimiter and returns false. */
  template <typename TRead>
  void
  ReadWithin(std::uint32_t length, const TRead & read)
  {
    const std::uint64_t end = length == undefinedLength ? UINT64_MAX : m_Place + length;
    while (m_IsWhole && m_Place < end && read())
    {}
  }

  void
  ReadItems(std::vector<DataSet> & items, std::uint32_t length, int depth)
  {
    constexpr int deepest = 64;
    m_IsWhole = m_IsWhole && depth < deepest;
    ReadWithin(length, [&] {
      const Head head = ReadHead();
      if (head.tag == item)
      {
        DataSet & set = items.emplace_back();
        ReadWithin(head.length, [&] { return ReadElement(set, depth + 1); });
      }
      return head.tag == item;
    });
  }

  /** The first is a table of offsets, which is often empty. But the frames of each codec all start alike. */
  void
  ReadFragments(std::vector<std::vector<Span>> & frames, double frameCount)
  {
    std::vector<std::pair<Span, std::string>> fragments;
    ReadWithin(undefinedLength, [&] {
      const Head head = ReadHead();
      if (head.tag == item)
      {
        fragments.emplace_back(Span{ m_Place, head.length }, Peek(3));
        Skip(head.length);
      }
      return head.tag == item;
    });
    const bool isOneEach = static_cast<double>(fragments.size()) == frameCount + 1;
    for (std::size_t i = 1; i < fragments.size(); ++i)
    {
      if (i == 1 || isOneEach || (frameCount > 1 && fragments[i].second == fragments[1].second))
      {
        frames.emplace_back();
      }
      frames.back().push_back(fragments[i].first);
    }
  }

  /** False at the end of an item. */
  bool
  ReadElement(DataSet & set, int depth)
  {
    // A palette of 65,536 words is the longest value that is needed.
    constexpr std::uint32_t longestWanted = 1U << 17U;
    const auto [tag, type, length] = ReadHead();
    const bool isPublic = (tag >> 16U) % 2 == 0;
    if (tag >= itemEnd)
    {
      return false;
    }
    if (tag == wholePixels || tag == floatPixels || tag == doublePixels)
    {
      // Those within a sequence are an icon.
      File   icon;
      File & owner = depth == 0 ? m_File : icon;
      owner.pixels = { m_Place, length };
      owner.hasRealPixels = tag != wholePixels;
      owner.hasWords = type == "OW";
      length == undefinedLength ? ReadFragments(owner.fragments, set.GetNumber(Frames, 1)) : Skip(length);
    }
    else if (length == undefinedLength ||
             (isPublic && (type == "SQ" || ((type.empty() || type == "UN") && length >= 8 && StartsItem()))))
    {
      std::vector<DataSet> unused;
      const bool           statedTypes = std::exchange(m_StatesTypes, m_StatesTypes && type != "UN");
      ReadItems(isPublic ? set.elements[tag].items : unused, length, depth);
      m_StatesTypes = statedTypes;
    }
    else if (!isPublic || length > longestWanted)
    {
      Skip(length);
    }
    else if (std::string bytes = Take(length); m_IsWhole)
    {
      const std::size_t size = IsAmong(type, "US SS OW") ? 2 : IsAmong(type, "UL SL FL") ? 4 : type == "FD" ? 8 : 1;
      SwapBytes(bytes.data(), size, m_File.isBigEndian ? length / size : 0);
      set.elements[tag].bytes = std::move(bytes);
    }
    return true;
  }

  bool
  StartsItem()
  {
    return m_Stream->peek() == 0xFE && Peek(4) == std::string("\xFE\xFF\0\xE0", 4);
  }

  File &                        m_File;
  std::unique_ptr<std::istream> m_Stream;
  std::uint64_t                 m_Size;
  std::uint64_t                 m_Place{ 0 };
  bool                          m_StatesTypes{ true };
  bool                          m_IsWhole{ true };
};

bool
HoldsAllPixels(const File & file)
{
  const double bits = file.CountFrameBits() * static_cast<double>(file.frames);
  return bits > 0 && (file.pixels.length == undefinedLength ? file.fragments.size() >= file.frames
                                                            : 8 * static_cast<double>(file.pixels.length) >= bits);
}

} // namespace

const DataSet::Element &
DataSet::Get(std::uint32_t tag) const
{
  static const Element absent;
  const auto           found = elements.find(tag);
  return found == elements.end() ? absent : found->second;
}

std::string
DataSet::GetText(Tag tag) const
{
  return std::string(Trim(Get(tag).bytes.c_str()));
}

std::vector<double>
DataSet::GetNumbers(Tag tag) const
{
  const std::string   text = GetText(tag);
  std::vector<double> numbers;
  for (const std::string_view word : SplitWords(text, "\\"))
  {
    if (const std::optional<double> number = ParseNumber(word))
    {
      numbers.push_back(*number);
    }
  }
  return numbers;
}

double
DataSet::GetNumber(Tag tag, double fallback) const
{
  const std::vector<double> numbers = GetNumbers(tag);
  return numbers.empty() ? fallback : numbers[0];
}

std::uint32_t
DataSet::GetUnsigned(Tag tag) const
{
  return ToUnsigned(Get(tag).bytes.substr(0, 4), false);
}

std::vector<double>
DataSet::GetReals(Tag tag, std::size_t size) const
{
  std::string         bytes = Get(tag).bytes;
  std::vector<double> reals(bytes.size() / size);
  SwapBytes(bytes.data(), size, IsBigEndian() ? reals.size() : 0);
  for (std::size_t i = 0; i < reals.size(); ++i)
  {
    float narrow = 0;
    std::memcpy(size == sizeof(float) ? static_cast<void *>(&narrow) : &reals[i], &bytes[i * size], size);
    reals[i] += narrow;
  }
  return reals;
}

std::unique_ptr<std::istream>
File::OpenContent() const
{
  if (deflatedFrom > 0)
  {
    return std::make_unique<std::istringstream>(ByteSource::InflateBare(name, deflatedFrom));
  }
  return std::make_unique<std::ifstream>(OpenFile(name));
}

double
File::CountFrameBits() const
{
  const double samples = GetText(Photometric) == "YBR_FULL_422" ? 2 : std::max(GetUnsigned(Samples), 1U);
  return samples * GetUnsigned(Rows) * GetUnsigned(Columns) * GetUnsigned(BitsAllocated);
}

std::optional<File>
ReadFile(const std::string & name)
{
  constexpr std::size_t preambleBytes = 132;
  std::string           start(preambleBytes, '\0');
  std::ifstream(ToPath(name), std::ios::binary).read(start.data(), preambleBytes);
  const bool        hasPreamble = start.substr(preambleBytes - 4) == "DICM";
  const std::string leaf = ToLower(ToName(ToPath(name).filename()));
  File              file;
  file.name = name;
  // Old DICOM has no preamble, and starts with an element of group 2 or 8.
  const std::uint32_t group = ToUnsigned(start.substr(0, 2), false);
  if (!hasPreamble && group != 2 && group != 8 && group != 0x0800)
  {
    file.isDamaged = true;
    return GetExtension(name) == ".dcm" && leaf[0] != '.' ? std::optional(file) : std::nullopt;
  }
  const Parser parser(file, hasPreamble ? preambleBytes : 0);
  file.isImage = file.GetUnsigned(Rows) > 0;
  file.frames = static_cast<std::size_t>(std::clamp(file.GetNumber(Frames, 1), 1.0, double{ INT32_MAX }));
  file.isDamaged = file.isDamaged || (file.isImage && !HoldsAllPixels(file));
  return hasPreamble || file.isImage ? std::optional(std::move(file)) : std::nullopt;
}

} // namespace fmlbr::app::dicom

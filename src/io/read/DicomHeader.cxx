#include "read/DicomHeader.h"

#include "data/Files.h"
#include "read/ByteSource.h"
#include "read/TextInput.h"

#include <cmath>
#include <map>
#include <sstream>

namespace fmlbr::app
{
namespace
{

enum Tag : std::uint32_t
{
  TransferSyntax = 0x00020010,
  InstanceUid = 0x00080018,
  SeriesDescription = 0x0008103E,
  SeriesUid = 0x0020000E,
  Position = 0x00200032,
  Orientation = 0x00200037,
  PlanePosition = 0x00209113,
  PlaneOrientation = 0x00209116,
  Samples = 0x00280002,
  Photometric = 0x00280004,
  Frames = 0x00280008,
  Rows = 0x00280010,
  Columns = 0x00280011,
  PixelSpacing = 0x00280030,
  BitsAllocated = 0x00280100,
  BitsStored = 0x00280101,
  PixelMeasures = 0x00289110,
  SharedGroups = 0x52009229,
  PerFrameGroups = 0x52009230,
  Pixels = 0x7FE00010,
  Item = 0xFFFEE000,
  ItemEnd = 0xFFFEE00D,
  SequenceEnd = 0xFFFEE0DD
};

constexpr std::uint32_t undefinedLength = 0xFFFFFFFF;

std::vector<double>
ParseNumbers(std::string_view text)
{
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

/** The short elements at the top level of a file, up to its pixels. */
class Elements
{
public:
  Elements(const std::string & name, std::size_t start)
    : m_File(OpenFile(name))
    , m_Rest(std::filesystem::file_size(ToPath(name)) - start)
  {
    m_File.seekg(static_cast<std::streamoff>(start));
    while (m_IsWhole && m_Rest > 0 && !(m_PixelBytes && m_Depth == 0))
    {
      if (!m_Inflated && m_File.peek() != 2 && GetText(TransferSyntax) == "1.2.840.10008.1.2.1.99")
      {
        m_Inflated.emplace(ByteSource::InflateBare(name, static_cast<std::uint64_t>(m_File.tellg())));
        m_Rest = m_Inflated->str().size();
      }
      ReadElement();
    }
    m_IsWhole = m_IsWhole && m_Depth == 0;
  }

  std::string
  GetText(Tag tag) const
  {
    const auto found = m_Values.find(tag);
    return found == m_Values.end() ? "" : std::string(Trim(found->second.c_str()));
  }

  std::vector<double>
  GetNumbers(Tag tag) const
  {
    return ParseNumbers(GetText(tag));
  }

  /** The numbers of all such elements in the functional groups, one after the other. */
  std::vector<double>
  GetNumbersInGroups(Tag tag) const
  {
    const auto found = m_InGroups.find(tag);
    return found == m_InGroups.end() ? std::vector<double>() : found->second;
  }

  double
  GetShort(Tag tag) const
  {
    const auto found = m_Values.find(tag);
    return found == m_Values.end() ? 0 : ToUnsigned(found->second.substr(0, 2), m_IsBigEndian);
  }

  bool
  IsWhole() const
  {
    return m_IsWhole;
  }

  /** Nothing without pixels, and infinite if they are compressed. */
  std::optional<double>
  GetPixelBytes() const
  {
    return m_PixelBytes;
  }

private:
  std::string
  Take(std::uint64_t count, bool isWanted = true)
  {
    m_IsWhole = m_IsWhole && count <= m_Rest;
    std::string bytes(isWanted ? count : 0, '\0');
    if (m_IsWhole)
    {
      m_Rest -= count;
      std::istream & stream = m_Inflated ? static_cast<std::istream &>(*m_Inflated) : m_File;
      isWanted ? stream.read(bytes.data(), static_cast<std::streamsize>(count))
               : stream.seekg(static_cast<std::streamoff>(count), std::ios::cur);
    }
    return bytes;
  }

  void
  ReadElement()
  {
    const bool        isTop = m_Depth == 0 && m_Rest <= m_RestAfterGroups;
    const std::string head = Take(8);
    const bool        isMeta = head[0] == 2 && head[1] == 0 && !m_IsBigEndian;
    m_IsBigEndian = !isMeta && GetText(TransferSyntax) == "1.2.840.10008.1.2.2";
    const auto          number = [&](const std::string & bytes) { return ToUnsigned(bytes, m_IsBigEndian); };
    const std::uint32_t tag = number(head.substr(0, 2)) << 16U | number(head.substr(2, 2));
    const std::string   type = head.substr(4, 2);
    const bool          statesTypes = isMeta || (GetText(TransferSyntax) != "1.2.840.10008.1.2");
    const bool          hasType =
      statesTypes && tag < Item && type.find_first_not_of("ABCDEFGHILMNOPQSTUVW") == std::string::npos;
    const bool isLong =
      hasType && (type[0] == 'O' || std::string_view("SQ SV UC UN UR UT UV").find(type) != std::string::npos);
    const std::uint32_t length = number(isLong ? Take(4) : head.substr(hasType ? 6 : 4));
    m_IsInGroups = isTop ? tag == SharedGroups || tag == PerFrameGroups : m_IsInGroups;
    if (tag == Pixels && isTop)
    {
      m_PixelBytes = length == undefinedLength ? HUGE_VAL : length;
    }
    if (tag == ItemEnd || tag == SequenceEnd)
    {
      m_Depth = std::max(m_Depth - 1, 0);
    }
    else if (length == undefinedLength)
    {
      ++m_Depth;
    }
    else if (isTop && m_IsInGroups)
    {
      m_IsWhole = m_IsWhole && length <= m_Rest;
      m_RestAfterGroups = m_Rest - length;
    }
    // Those are entered, for the geometry in them.
    else if (!m_IsInGroups || (tag != Item && tag != PlanePosition && tag != PlaneOrientation && tag != PixelMeasures))
    {
      constexpr std::uint32_t longestWanted = 1024;
      std::string             value = Take(length, length <= longestWanted);
      if (m_IsInGroups && (tag == Position || tag == Orientation || tag == PixelSpacing))
      {
        const std::vector<double> numbers = ParseNumbers(value.substr(0, value.find('\0')));
        m_InGroups[tag].insert(m_InGroups[tag].end(), numbers.begin(), numbers.end());
      }
      if (isTop && m_IsWhole)
      {
        m_Values[tag] = std::move(value);
      }
    }
  }

  std::ifstream                                m_File;
  std::optional<std::istringstream>            m_Inflated;
  std::uint64_t                                m_Rest;
  std::uint64_t                                m_RestAfterGroups{ UINT64_MAX };
  std::map<std::uint32_t, std::vector<double>> m_InGroups;
  std::map<std::uint32_t, std::string>         m_Values;
  std::optional<double>                        m_PixelBytes;
  int                                          m_Depth{ 0 };
  bool                                         m_IsInGroups{ false };
  bool                                         m_IsBigEndian{ false };
  bool                                         m_IsWhole{ true };
};

bool
HoldsAllPixels(const Elements & elements, double frames)
{
  const double bits = elements.GetShort(BitsAllocated);
  const double samples =
    elements.GetText(Photometric) == "YBR_FULL_422" ? 2 : std::max(elements.GetShort(Samples), 1.0);
  const double bytes = elements.GetShort(Rows) * elements.GetShort(Columns) * frames * samples * bits / 8;
  return bytes > 0 && bits <= 64 && elements.GetShort(BitsStored) <= bits && samples <= 4 &&
         elements.GetPixelBytes() >= bytes;
}

} // namespace

std::optional<DicomHeader>
ReadDicomHeader(const std::string & name)
{
  constexpr std::size_t preambleBytes = 132;
  std::string           start(preambleBytes, '\0');
  std::ifstream(ToPath(name), std::ios::binary).read(start.data(), preambleBytes);
  const bool        hasPreamble = start.substr(preambleBytes - 4) == "DICM";
  const std::string file = ToLower(ToName(ToPath(name).filename()));
  DicomHeader       header;
  header.file = name;
  if (!hasPreamble && !((start[0] == 8 || start[0] == 2) && start[1] == 0))
  {
    header.isDamaged = true;
    return GetExtension(name) == ".dcm" && file[0] != '.' ? std::optional(header) : std::nullopt;
  }
  const Elements elements(name, hasPreamble ? preambleBytes : 0);
  header.series = elements.GetText(SeriesUid);
  header.description = elements.GetText(SeriesDescription);
  header.instance = elements.GetText(InstanceUid);
  header.position = elements.GetNumbers(Position);
  const bool isEnhanced = !elements.GetNumbersInGroups(Position).empty();
  header.orientation = isEnhanced ? elements.GetNumbersInGroups(Orientation) : elements.GetNumbers(Orientation);
  header.spacing = isEnhanced ? elements.GetNumbersInGroups(PixelSpacing) : elements.GetNumbers(PixelSpacing);
  header.framePositions = elements.GetNumbersInGroups(Position);
  header.isImage = elements.GetShort(Rows) > 0;
  const std::vector<double> frames = elements.GetNumbers(Frames);
  header.isMultiFrame = !frames.empty() && frames[0] > 1;
  header.isDamaged =
    !elements.IsWhole() ||
    (header.isImage ? !HoldsAllPixels(elements, header.isMultiFrame ? frames[0] : 1) : header.series.empty());
  return (hasPreamble || header.isImage) && !StartsWith(file, "dicomdir") ? std::optional(header) : std::nullopt;
}

} // namespace fmlbr::app

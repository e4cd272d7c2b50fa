#include "data/Units.h"

#include "data/Files.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

struct Length
{
  std::string_view symbol;
  double           nanometres;

  /** Other spellings, in lower case and between blanks. ImageJ escapes the micro sign, or writes it in Latin-1. */
  std::string_view names;
};

constexpr std::array<Length, 6> lengths{
  { { "nm", 1, " nanometer nanometre " },
    { "um", 1e3, " micron micrometer micrometre \xC2\xB5m \xCE\xBCm \xB5m \\u00b5m \\u03bcm &#181;m &#xb5;m " },
    { "mm", 1e6, " millimeter millimetre " },
    { "cm", 1e7, " centimeter centimetre " },
    { "m", 1e9, " meter metre " },
    { "inch", 2.54e7, " in inche " } }
};

double
CountNanometres(std::string_view unit)
{
  const auto * found =
    std::find_if(lengths.begin(), lengths.end(), [&](const Length & length) { return length.symbol == unit; });
  return found == lengths.end() ? 0 : found->nanometres;
}

} // namespace

std::string
ParseUnit(std::string_view name)
{
  std::string word = ToLower(Trim(name));
  if (word.size() > 4 && word.back() == 's')
  {
    word.pop_back();
  }
  for (const Length & length : lengths)
  {
    if (word == length.symbol || length.names.find(' ' + word + ' ') != std::string_view::npos)
    {
      return std::string(length.symbol);
    }
  }
  return {};
}

bool
IsLength(std::string_view unit)
{
  return CountNanometres(unit) > 0;
}

double
GetUnitFactor(std::string_view from, std::string_view to)
{
  return IsLength(from) && IsLength(to) ? CountNanometres(from) / CountNanometres(to) : 1;
}

std::string
FormatUnit(std::string_view unit)
{
  return IsLength(unit) ? ' ' + std::string(unit) : unit == "pixel" ? " pixels" : "";
}

std::string
GetSwcUnit(const Geometry & geometry)
{
  return IsLength(geometry.unit) && (geometry.statedUnit == "um" || geometry.statedUnit == "nm") ? "um" : geometry.unit;
}

Geometry
ConvertUnit(Geometry geometry, const std::string & unit)
{
  const double factor = GetUnitFactor(geometry.unit, unit);
  for (unsigned int axis = 0; axis < std::min(geometry.storedAxes, 3U); ++axis)
  {
    geometry.spacing[axis] *= factor;
    geometry.origin[axis] *= factor;
  }
  geometry.unit = unit;
  return geometry;
}

} // namespace fmlbr::app

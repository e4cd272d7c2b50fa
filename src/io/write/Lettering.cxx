#include "write/Lettering.h"

#include <map>

namespace fmlbr::app
{
namespace
{

/** Each pair of digits is a point, on a grid 5 wide with the baseline at y = 6. A blank lifts the pen. It has only the
 * letters that plots need. */
std::string_view
GetStrokes(char letter)
{
  // clang-format off
  static const std::map<char, std::string_view> strokes{
    { '0', "103041453616050110" }, { '1', "112026 1636" }, { '2', "01103041420646" },
    { '3', "01103041423323 334445361605" }, { '4', "36300444" }, { '5', "400002324345361605" },
    { '6', "30100105163645443303" }, { '7', "004016" }, { '8', "13020110304142331304051636454433" },
    { '9', "16364541301001021343" }, { '.', "2626" }, { '-', "1333" }, { '+', "0343 2125" },
    { '(', "30222436" }, { ')', "10222416" }, { 'a', "12324346 441405163645" }, { 'b', "0006364543321203" },
    { 'c', "421203051646" }, { 'd', "4046160503123243" }, { 'e', "044443321203051646" },
    { 'g', "4247381808 43321203051646" }, { 'h', "0006 0312324346" }, { 'i', "2226 2020" },
    { 'l', "10202536" }, { 'm', "0602324346 2226" }, { 'n', "0206 0312324346" },
    { 'p', "0208 0312324345361605" }, { 'r', "1216 14233242" }, { 's', "4212031434453606" },
    { 't', "10152636 0232" }, { 'u', "0205163645 4246" }, { 'x', "0246 0642" },
  };
  // clang-format on
  const auto found = strokes.find(letter);
  return found == strokes.end() ? "" : found->second;
}

} // namespace

void
DrawLabel(Canvas & canvas, std::string_view text, const Canvas::Place & place, double anchor, const Vector & color)
{
  constexpr double scale = 1.6;
  constexpr double advance = 6 * scale;
  double           left = place[0] - anchor * advance * static_cast<double>(text.size());
  for (const char letter : text)
  {
    const std::string_view strokes = GetStrokes(letter);
    const auto             getPoint = [&](std::size_t i) {
      return Canvas::Place{ left + scale * (strokes[i] - '0' + 1), place[1] + scale * (strokes[i + 1] - '0' - 3) };
    };
    for (std::size_t i = 0; i + 3 < strokes.size(); i += strokes[i + 2] == ' ' ? 3 : 2)
    {
      if (strokes[i + 2] != ' ')
      {
        canvas.Stroke(getPoint(i), getPoint(i + 2), 0.65, color);
      }
    }
    left += advance;
  }
}

} // namespace fmlbr::app

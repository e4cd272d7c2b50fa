#ifndef fmlbr_app_FoundLines_h
#define fmlbr_app_FoundLines_h

#include "Domain.h"

namespace fmlbr::app
{

/** What a FastMarchingLBRTubeSourceBase gives, in the WorkingFrame. */
struct FoundLines
{
  std::vector<Line>  lines;
  Measures           measures;
  std::vector<Doubt> doubts;

  template <typename TFilter>
  explicit FoundLines(const TFilter & filter)
    : lines(filter.GetNumberOfTubes())
    , measures(filter.GetMeasures())
    , doubts(filter.GetDoubts())
  {
    for (unsigned int i = 0; i < lines.size(); ++i)
    {
      lines[i].distances = filter.GetDistances(i);
      lines[i].parent = filter.GetParent(i);
      for (const auto & point : filter.GetTube(i)->GetPoints())
      {
        const auto & position = point.GetPositionInObjectSpace();
        std::copy(position.begin(), position.end(), lines[i].points.emplace_back().begin());
        lines[i].radii.push_back(point.GetRadiusInObjectSpace());
      }
    }
  }

  /** Appends the lines of a route to a result, and warns of each doubt. One about a line that has no points is left
   * to DescribeUnreached. */
  void
  AddTo(Result & result, const Domain & domain, const Route & route, const Feedback & feedback) &&
  {
    const std::size_t firstLine = result.lines.size();
    const std::size_t firstDoubt = result.doubts.size();
    domain.AddLines(std::move(lines), route, result);
    result.Annotate(firstLine, std::move(measures), std::move(doubts));
    for (std::size_t i = firstDoubt; i < result.doubts.size(); ++i)
    {
      const Doubt & doubt = result.doubts[i];
      if (doubt.path < 0 || !result.lines.at(doubt.path).points.empty())
      {
        feedback.Warn(result.Describe(doubt));
      }
    }
  }
};

} // namespace fmlbr::app

#endif

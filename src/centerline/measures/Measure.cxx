#include "measures/Measure.h"

#include "measures/Narrowing.h"
#include "measures/Sections.h"

#include <map>

namespace fmlbr::detail
{
namespace
{

/** So many radii from a free end, a cut may meet the round tip or a slanting border of the image. */
constexpr double tipLength = 2;

/** A branch's direction is taken over so many radii beyond the junction, in which its line still bends to the others.
 */
constexpr double directionLength = 4;

/** One end of a branch. */
struct End
{
  std::size_t branch;
  bool        isLast;
};

template <std::size_t N>
class Measurer
{
public:
  Measurer(const std::vector<Tube<N>> & tubes, const Interior<N> & interior)
    : m_Tubes(tubes)
    , m_Interior(interior)
    , m_Voxel(*std::max_element(interior.spacing.begin(), interior.spacing.end()))
  {
    m_Measures.branches.resize(tubes.size());
    for (const Tube<N> & tube : tubes)
    {
      std::vector<Position<N>> points = tube.points;
      for (Position<N> & point : points)
      {
        std::transform(point.begin(), point.end(), interior.spacing.begin(), point.begin(), std::multiplies<>());
      }
      m_Lines.emplace_back(std::move(points));
    }
  }

  Measures
  Run(bool isGraph, const Runtime & runtime)
  {
    TakeSections(runtime);
    for (const std::vector<End> & ends : FindNodes(isGraph))
    {
      if (ends.size() == 1)
      {
        MarkTip(ends[0]);
      }
      else if (ends.size() > 2)
      {
        AddJunction(ends);
      }
    }
    runtime.ParallelFor(
      static_cast<std::int64_t>(m_Tubes.size()), [&](std::int64_t branch) { Sum(branch); }, 1, 1);
    if (isGraph)
    {
      Rank();
    }
    return std::move(m_Measures);
  }

private:
  void
  TakeSections(const Runtime & runtime)
  {
    // In pieces, so that one long path too is shared among the threads.
    constexpr std::size_t                   pieceSize = 32;
    std::vector<std::array<std::size_t, 2>> pieces;
    std::vector<std::vector<Normals<N>>>    normals;
    std::vector<std::vector<Cut>>           cuts;
    for (std::size_t branch = 0; branch < m_Tubes.size(); ++branch)
    {
      const Polyline<N> &      line = m_Lines[branch];
      std::vector<Position<N>> tangents;
      for (std::size_t i = 0; i < line.GetPoints().size(); ++i)
      {
        // A line is no more exact than its voxels and its vessel's width allow, and curvature suffers most from that.
        const double reach = std::max(m_Tubes[branch].radii[i], 2 * m_Voxel);
        tangents.push_back(line.GetTangent(line.GetAbscissas()[i], reach));
        m_Measures.branches[branch].curvatures.push_back(line.GetCurvature(line.GetAbscissas()[i], 2 * reach));
        if (i % pieceSize == 0)
        {
          pieces.push_back({ branch, i });
        }
      }
      normals.push_back(TransportNormals(tangents));
      cuts.emplace_back(tangents.size());
    }
    const auto cutPiece = [&](std::int64_t piece) {
      const auto [branch, first] = pieces[piece];
      for (std::size_t i = first; i < std::min(first + pieceSize, cuts[branch].size()); ++i)
      {
        cuts[branch][i] =
          CutAcross(m_Interior, m_Lines[branch].GetPoints()[i], normals[branch][i], m_Tubes[branch].radii[i]);
      }
    };
    const auto evenOut = [&](std::int64_t branch) {
      m_Measures.branches[branch].sections =
        EvenOut(m_Interior, std::move(cuts[branch]), m_Lines[branch].GetAbscissas());
    };
    runtime.ParallelFor(static_cast<std::int64_t>(pieces.size()), cutPiece, 1, 1);
    runtime.ParallelFor(static_cast<std::int64_t>(cuts.size()), evenOut, 1, 1);
  }

  /** The ends that share a point, in the order of the branches. */
  std::vector<std::vector<End>>
  FindNodes(bool isGraph) const
  {
    std::vector<std::vector<End>>      nodes;
    std::map<Position<N>, std::size_t> numbers;
    for (std::size_t branch = 0; branch < m_Tubes.size(); ++branch)
    {
      for (const End end : { End{ branch, false }, End{ branch, true } })
      {
        if (!m_Tubes[branch].points.empty())
        {
          const auto & point = m_Tubes[branch].points[GetPoint(end, 0)];
          const auto   node = isGraph ? numbers.emplace(point, nodes.size()).first->second : nodes.size();
          nodes.resize(std::max(nodes.size(), node + 1));
          nodes[node].push_back(end);
        }
      }
    }
    return nodes;
  }

  std::size_t
  CountPoints(const End & end) const
  {
    return m_Tubes[end.branch].points.size();
  }

  /** The number of the point that lies so many steps from an end. */
  std::size_t
  GetPoint(const End & end, std::size_t steps) const
  {
    return end.isLast ? CountPoints(end) - 1 - steps : steps;
  }

  double
  GetRadius(const End & end, std::size_t steps) const
  {
    return m_Tubes[end.branch].radii[GetPoint(end, steps)];
  }

  double
  GetLength(const End & end, std::size_t steps) const
  {
    const std::vector<double> & abscissas = m_Lines[end.branch].GetAbscissas();
    return std::abs(abscissas[GetPoint(end, steps)] - abscissas[GetPoint(end, 0)]);
  }

  Section &
  GetSection(const End & end, std::size_t steps)
  {
    return m_Measures.branches[end.branch].sections[GetPoint(end, steps)];
  }

  void
  MarkTip(const End & end)
  {
    double radius = m_Voxel / 2;
    for (std::size_t steps = 0; steps < CountPoints(end) && GetLength(end, steps) < tipLength * radius; ++steps)
    {
      radius = std::max(radius, GetRadius(end, steps));
      GetSection(end, steps).isRegular = false;
    }
  }

  /** Whether the section so many steps from an end comes within a voxel of a ball of another branch of the junction. */
  bool
  Overlaps(const End & end, std::size_t steps, const End & other) const
  {
    const Polyline<N> & line = m_Lines[end.branch];
    const std::size_t   point = GetPoint(end, steps);
    const Position<N>   tangent = line.GetTangent(line.GetAbscissas()[point], GetRadius(end, steps) + m_Voxel);
    const double        reach = GetLength(end, steps) + GetRadius(end, 0);
    // The far half of a loop is the same branch coming back.
    const std::size_t count = other.branch == end.branch ? CountPoints(other) / 4 : CountPoints(other);
    for (std::size_t i = 0; i < count && GetLength(other, i) <= reach; ++i)
    {
      const Position<N> offset =
        Subtract(m_Lines[other.branch].GetPoints()[GetPoint(other, i)], line.GetPoints()[point]);
      const double along = Dot(offset, tangent);
      const double beside = std::max(Norm(AddScaled(offset, -along, tangent)) - GetRadius(end, steps), 0.0);
      if (std::hypot(along, beside) < GetRadius(other, i) + m_Voxel)
      {
        return true;
      }
    }
    return false;
  }

  /** Marks the sections of a branch that lie in the junction, and gives the direction in which it leaves. */
  Position<N>
  Leave(const End & end, const std::vector<End> & ends)
  {
    std::size_t steps = 0;
    const auto  overlaps = [&](const End & other) { return &other != &end && Overlaps(end, steps, other); };
    for (; steps + 1 < CountPoints(end) && std::any_of(ends.begin(), ends.end(), overlaps); ++steps)
    {
      GetSection(end, steps).isRegular = false;
    }
    const Polyline<N> & line = m_Lines[end.branch];
    const double        span = directionLength * std::max(GetRadius(end, steps), 2 * m_Voxel);
    const double        from = std::min(GetLength(end, steps), line.GetLength() / 3);
    const double        to = std::min(from + span, line.GetLength() * (m_Tubes[end.branch].closesLoop ? 0.5 : 1));
    // The slope of the straight line that fits that stretch best.
    constexpr int half = 8;
    Position<N>   slope{};
    for (int i = 1; i <= half; ++i)
    {
      const auto at = [&](int side) {
        const double length = (from + to + side * i * (to - from) / half) / 2;
        return line.GetPoint(end.isLast ? line.GetLength() - length : length);
      };
      slope = AddScaled(slope, i, Subtract(at(1), at(-1)));
    }
    return AddScaled({}, 1 / Norm(slope), slope);
  }

  void
  AddJunction(const std::vector<End> & ends)
  {
    Junction                 junction;
    std::vector<Position<N>> directions;
    for (const End & end : ends)
    {
      junction.branches.push_back(static_cast<int>(end.branch));
      junction.points.push_back(GetPoint(end, 0));
      directions.push_back(Leave(end, ends));
    }
    for (std::size_t i = 0; i < ends.size(); ++i)
    {
      for (std::size_t j = i + 1; j < ends.size(); ++j)
      {
        const double cosine = std::clamp(Dot(directions[i], directions[j]), -1.0, 1.0);
        junction.angles.push_back(180 * std::acos(cosine) / std::acos(-1.0));
      }
    }
    m_Measures.junctions.push_back(std::move(junction));
  }

  /** The measures of a whole branch, from those of its points. */
  void
  Sum(std::size_t branch)
  {
    BranchMeasures &             measures = m_Measures.branches[branch];
    const std::vector<Section> & sections = measures.sections;
    const std::vector<double> &  abscissas = m_Lines[branch].GetAbscissas();
    if (sections.empty())
    {
      return;
    }
    // A cut in a junction holds the other branches too. The branch's share is at most its nearest regular section.
    std::vector<double> areas;
    const auto          isRegular = [](const Section & section) { return section.isRegular; };
    const auto          first = std::find_if(sections.begin(), sections.end(), isRegular);
    const auto          last = std::find_if(sections.rbegin(), sections.rend(), isRegular).base();
    for (auto section = sections.begin(); section != sections.end(); ++section)
    {
      const double most = first == sections.end() ? GetRoundArea<N>(2 * m_Tubes[branch].radii[areas.size()])
                                                  : std::clamp(section, first, last - 1)->area;
      areas.push_back(std::min(section->area, most));
    }
    double turn = 0;
    measures.volume = 0;
    for (std::size_t i = 1; i < sections.size(); ++i)
    {
      const double half = (abscissas[i] - abscissas[i - 1]) / 2;
      measures.volume += half * (areas[i - 1] + areas[i]);
      turn += half * (measures.curvatures[i - 1] + measures.curvatures[i]);
    }
    measures.meanCurvature = abscissas.back() > 0 ? turn / abscissas.back() : 0;
    measures.narrowing = FindNarrowing<N>(sections, abscissas);
  }

  /** Generations and Strahler orders. */
  void
  Rank()
  {
    std::vector<BranchMeasures> & branches = m_Measures.branches;
    std::vector<std::vector<int>> childOrders(branches.size());
    for (std::size_t i = branches.size(); i-- > 0;)
    {
      if (const std::vector<int> & orders = childOrders[i]; !orders.empty())
      {
        const int highest = *std::max_element(orders.begin(), orders.end());
        branches[i].strahlerOrder = highest + (std::count(orders.begin(), orders.end(), highest) > 1 ? 1 : 0);
      }
      if (m_Tubes[i].parent >= 0)
      {
        childOrders[m_Tubes[i].parent].push_back(branches[i].strahlerOrder);
      }
    }
    for (std::size_t i = 0; i < branches.size(); ++i)
    {
      branches[i].generation = m_Tubes[i].parent < 0 ? 0 : branches[m_Tubes[i].parent].generation + 1;
    }
  }

  const std::vector<Tube<N>> & m_Tubes;
  const Interior<N> &          m_Interior;

  /** The coarsest spacing. */
  double                   m_Voxel;
  std::vector<Polyline<N>> m_Lines;
  Measures                 m_Measures;
};

} // namespace

template <std::size_t N>
Measures
Measure(const std::vector<Tube<N>> & tubes, bool isGraph, const Interior<N> & interior, const Runtime & runtime)
{
  return Measurer<N>(tubes, interior).Run(isGraph, runtime);
}

void
Append(Measures & whole, Measures part)
{
  for (Junction & junction : part.junctions)
  {
    for (int & branch : junction.branches)
    {
      branch += static_cast<int>(whole.branches.size());
    }
    whole.junctions.push_back(std::move(junction));
  }
  std::move(part.branches.begin(), part.branches.end(), std::back_inserter(whole.branches));
}

template Measures
Measure(const std::vector<Tube<2>> &, bool, const Interior<2> &, const Runtime &);
template Measures
Measure(const std::vector<Tube<3>> &, bool, const Interior<3> &, const Runtime &);

} // namespace fmlbr::detail

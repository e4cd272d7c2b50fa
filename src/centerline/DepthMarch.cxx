#include "DepthMarch.h"

#include "Box.h"

#include <limits>
#include <queue>

// Loops. The paths form a tree, and each other step between neighbours closes a cycle with it. Three voxels that touch
// each other span a triangle, and the triangles have the topology of the shape. So if the cycles of two sides of a
// triangle shrink to a point, that of the third does too. The steps that stay open after all such deductions go round a
// hole. The earliest is taken as a loop and closed, which closes all others round the same hole, and so on.
namespace fmlbr::detail
{

template <std::size_t N>
DepthMarch<N>::DepthMarch(const VoxelGraph<N> & graph)
  : m_Graph(graph)
{
  m_States.reserve(graph.GetSize());
  for (std::int32_t voxel = 0; voxel < static_cast<std::int32_t>(graph.GetSize()); ++voxel)
  {
    const double depth = graph.GetDepth(voxel);
    m_States.push_back({ std::numeric_limits<double>::infinity(), static_cast<float>(1.0 / (depth * depth)) });
  }
  const Box<N> around{ FilledIndex<N>(-1), FilledIndex<N>(1) };
  for (int cell = 0; cell < Cells; ++cell)
  {
    const Index<N> offset = graph.GetOffset(cell);
    m_StepLengths[cell] = static_cast<float>(Norm(graph.GetSolid().ToPlace(ToPosition(offset))));
    for (int other = 0; other < Cells; ++other)
    {
      m_Touching[cell] |= other != cell && around.Contains(Subtract(graph.GetOffset(other), offset)) ? 1U << other : 0U;
    }
  }
}

template <std::size_t N>
auto
DepthMarch<N>::Run(std::int32_t seed) -> Findings
{
  using Entry = std::pair<double, std::int32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  std::vector<Step>                                              opened;
  Findings                                                       findings;
  m_States[seed].time = 0.0;
  front.emplace(0.0, seed);
  while (!front.empty())
  {
    const std::int32_t voxel = front.top().second;
    State &            state = m_States[voxel];
    front.pop();
    if (state.accepted)
    {
      continue;
    }
    state.accepted = true;
    std::uint32_t earlier = 0;
    bool          isTip = true;
    m_Graph.ForEachNeighbour(voxel, [&](std::int32_t neighbour, int cell) {
      State & next = m_States[neighbour];
      if (next.accepted)
      {
        earlier |= 1U << cell;
        return;
      }
      const double time = state.time + m_StepLengths[cell] * (state.slowness + next.slowness);
      if (time < next.time)
      {
        next.time = time;
        next.length = state.length + m_StepLengths[cell];
        next.parentCell = static_cast<std::uint8_t>(Cells - 1 - cell);
        front.emplace(time, neighbour);
        isTip = false;
      }
    });
    OpenSteps(voxel, earlier, opened);
    if (isTip)
    {
      findings.tips.push_back(voxel);
    }
  }

  const auto isPassed = [&](std::int32_t voxel) {
    const std::uint32_t cells = m_Graph.GetCells(voxel);
    for (int cell = Cells - 1; cell >= 0; --cell)
    {
      if ((cells >> cell & 1U) && m_States[m_Graph.GetNeighbour(voxel, cell)].length > m_States[voxel].length)
      {
        return true;
      }
    }
    return false;
  };
  std::vector<std::int32_t> & tips = findings.tips;
  tips.erase(std::remove_if(tips.begin(), tips.end(), isPassed), tips.end());
  std::stable_sort(
    tips.begin(), tips.end(), [&](std::int32_t a, std::int32_t b) { return m_States[a].length > m_States[b].length; });
  findings.meetings = FindMeetings(std::move(opened));
  return findings;
}

/** Opens the steps from a new voxel to those of its earlier neighbours that no closed steps join to its parent. */
template <std::size_t N>
void
DepthMarch<N>::OpenSteps(std::int32_t voxel, std::uint32_t earlier, std::vector<Step> & opened)
{
  std::uint32_t pending = earlier & 1U << m_States[voxel].parentCell;
  std::uint32_t open = earlier & ~pending;
  while (pending != 0 && open != 0)
  {
    const auto          cell = static_cast<int>(LowestBit(pending));
    const std::uint64_t openThere = m_States[m_Graph.GetNeighbour(voxel, cell)].openCells;
    const auto          joined = open & m_Touching[cell] & ~static_cast<std::uint32_t>(openThere << cell >> Centre);
    pending = (pending & (pending - 1)) | joined;
    open &= ~joined;
  }
  m_States[voxel].openCells = open;
  m_Graph.ForEachNeighbour(
    voxel,
    [&](std::int32_t neighbour, int cell) {
      m_States[neighbour].openCells |= 1U << (Cells - 1 - cell);
      opened.push_back({ voxel, cell });
    },
    open);
}

/** Closes a step, and all that follow from it. */
template <std::size_t N>
void
DepthMarch<N>::Close(Step step)
{
  std::vector<Step> pending{ step };
  while (!pending.empty())
  {
    const std::int32_t from = pending.back().voxel;
    const int          cell = pending.back().cell;
    pending.pop_back();
    if (!(m_States[from].openCells >> cell & 1U))
    {
      continue;
    }
    const std::int32_t to = m_Graph.GetNeighbour(from, cell);
    m_States[from].openCells &= ~(1U << cell);
    m_States[to].openCells &= ~(1U << (Cells - 1 - cell));
    const auto openThere = static_cast<std::uint32_t>(std::uint64_t{ m_States[to].openCells } << cell >> Centre);
    m_Graph.ForEachNeighbour(
      from,
      [&](std::int32_t, int third) {
        pending.push_back(openThere >> third & 1U ? Step{ to, third - cell + Centre } : Step{ from, third });
      },
      m_Touching[cell] & (m_States[from].openCells ^ openThere));
  }
}

template <std::size_t N>
auto
DepthMarch<N>::FindMeetings(std::vector<Step> opened) -> std::vector<Meeting>
{
  const auto across = [&](const Step & step) { return m_Graph.GetNeighbour(step.voxel, step.cell); };
  for (const Step & step : opened)
  {
    const auto openThere =
      static_cast<std::uint32_t>(std::uint64_t{ m_States[across(step)].openCells } << step.cell >> Centre);
    if (m_Graph.GetCells(step.voxel) & m_Touching[step.cell] & ~m_States[step.voxel].openCells & ~openThere)
    {
      Close(step);
    }
  }
  std::vector<Meeting> meetings;
  for (const Step & step : opened)
  {
    if (m_States[step.voxel].openCells >> step.cell & 1U)
    {
      meetings.push_back({ step.voxel, across(step) });
      Close(step);
    }
  }
  return meetings;
}

template class DepthMarch<2>;
template class DepthMarch<3>;

} // namespace fmlbr::detail

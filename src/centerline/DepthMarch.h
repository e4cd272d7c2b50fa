#ifndef fmlbr_centerline_DepthMarch_h
#define fmlbr_centerline_DepthMarch_h

#include "VoxelGraph.h"

namespace fmlbr::detail
{

/** A march through the voxels of a shape at a speed that rises with their depth, so that its paths keep to the middle.
 *
 * It steps from voxel to voxel, since it must pass where two share only a corner, and must count the loops exactly.
 * Different parts of the shape may be marched side by side. */
template <std::size_t N>
class DepthMarch
{
public:
  /** Two neighbours at which fronts meet that went round a hole on different sides. */
  using Meeting = std::array<std::int32_t, 2>;

  struct Findings
  {
    /** One for each independent loop, in the order in which the fronts met. */
    std::vector<Meeting> meetings;

    /** The voxels whose path is longer than their neighbours' paths, from the longest down. */
    std::vector<std::int32_t> tips;
  };

  explicit DepthMarch(const VoxelGraph<N> & graph);

  /** Marches through the part that holds the seed. */
  Findings
  Run(std::int32_t seed);

  /** The next voxel on the way to the seed, or -1 for the seed. */
  std::int32_t
  GetParent(std::int32_t voxel) const
  {
    const int cell = m_States[voxel].parentCell;
    return cell == Centre ? -1 : m_Graph.GetNeighbour(voxel, cell);
  }

  double
  GetTime(std::int32_t voxel) const
  {
    return m_States[voxel].time;
  }

private:
  static constexpr int Cells = VoxelGraph<N>::Cells;
  static constexpr int Centre = VoxelGraph<N>::Centre;

  struct State
  {
    double time;
    float  slowness;
    float  length{ 0.0F };

    /** The steps to neighbours that close a cycle with their paths, which is not yet known to shrink to a point. */
    std::uint32_t openCells{ 0 };
    std::uint8_t  parentCell{ Centre };
    bool          accepted{ false };
  };

  struct Step
  {
    std::int32_t voxel;
    int          cell;
  };

  void
  OpenSteps(std::int32_t voxel, std::uint32_t earlier, std::vector<Step> & opened);

  void
  Close(Step step);

  std::vector<Meeting>
  FindMeetings(std::vector<Step> opened);

  const VoxelGraph<N> & m_Graph;
  std::vector<State>    m_States;

  /** For each cell, the length of the step to it, and the other cells that touch it. */
  std::array<float, Cells>         m_StepLengths{};
  std::array<std::uint32_t, Cells> m_Touching{};
};

} // namespace fmlbr::detail

#endif

#include "lattice/Terrain.h"

#include "Intrinsics.h"
#include "lattice/Stencil.h"

namespace fmlbr::detail
{
namespace
{

/** Returns why a block cannot be used, or null; raises the squares of the bounds on its offsets.
 * A vertex is shortest among the vectors of its parity, so |v|_M^2 <= trace M, and v_i^2 <= trace M (M^-1)_ii. */
template <std::size_t D>
const char *
ExamineBlock(const double * packed, double * squaredReach)
{
  const auto tensor = Tensor<D>::Load(packed);
  const auto fault = [&] {
    const auto finite = [](double component) { return std::isfinite(component); };
    return std::all_of(tensor.components.begin(), tensor.components.end(), finite) ? "is not positive definite"
                                                                                   : "is not finite";
  };
  if (tensor.IsDiagonal())
  {
    bool valid = true;
    for (std::size_t i = 0; i < D; ++i)
    {
      valid &= tensor(i, i) >= std::numeric_limits<double>::min() && tensor(i, i) < Infinity;
    }
    return valid ? nullptr : fault();
  }
  const auto inverse = tensor.Invert();
  if (!inverse)
  {
    return fault();
  }
  const double trace = tensor.Trace();
  for (std::size_t i = 0; i < D; ++i)
  {
    if (!(trace * (*inverse)(i, i) < LongestOffset * LongestOffset))
    {
      return "is nearly singular (its anisotropy, counted in pixels, is over 18000)";
    }
  }
  for (std::size_t i = 0; i < D; ++i)
  {
    squaredReach[i] = std::max(squaredReach[i], trace * (*inverse)(i, i));
  }
  return nullptr;
}

template <std::size_t N>
const char *
ExamineBlocks(const double * packed, std::size_t parameterDimension, double * squaredReach)
{
  const std::size_t spatial = N - parameterDimension;
  const char *      fault =
    N == 2 || spatial == 2 ? ExamineBlock<2>(packed, squaredReach) : ExamineBlock<3>(packed, squaredReach);
  if (N == 2 || fault != nullptr || parameterDimension == 0)
  {
    return fault;
  }
  packed += CountComponents(spatial);
  return parameterDimension == 1 ? ExamineBlock<1>(packed, squaredReach + spatial)
                                 : ExamineBlock<2>(packed, squaredReach + spatial);
}

} // namespace

template <std::size_t N>
struct Terrain<N>::Findings
{
  Walls       walls;
  Position<N> squaredReach{};
  int         invalid{ 0 };
};

template <std::size_t N>
Terrain<N>::Terrain(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime)
  : m_Field(field)
  , m_Tiling(field.GetSize())
  , m_ParameterDimension(field.GetParameterDimension())
  , m_Periodic(settings.periodic)
  , m_HasPeriodicAxes(settings.periodic != std::array<bool, N>{})
  , m_HasDrift(field.HasDrift())
  , m_InvalidIsWall(settings.invalidIsWall)
  , m_Walls(m_Tiling.CountTiles())
  , m_States(field.GetAnisotropyBound() && !field.MayHaveWalls() ? 0 : static_cast<std::size_t>(m_Tiling.CountTiles()))
{
  m_CommonReach.fill(1);
  if (const auto bound = field.GetAnisotropyBound())
  {
    if (*bound > 1.0)
    {
      const auto others = static_cast<double>(N - m_ParameterDimension - 1);
      const auto reach = static_cast<std::int64_t>(std::min(LongestOffset, std::sqrt(1 + others * *bound * *bound)));
      std::fill_n(m_CommonReach.begin(), m_ParameterDimension == 1 ? N - 1 : N, reach);
      if (const auto closer = field.GetReachBound())
      {
        for (std::size_t i = 0; i < N; ++i)
        {
          m_CommonReach[i] = std::clamp<std::int64_t>(static_cast<std::int64_t>((*closer)[i]), 1, m_CommonReach[i]);
        }
      }
    }
    m_MayHaveWalls = field.MayHaveWalls();
    m_CheckRows = !m_MayHaveWalls;
  }
  else
  {
    SurveyAll(runtime);
    m_MayHaveWalls = (m_Found & HasWalls) != 0;
  }
}

template <std::size_t N>
void
Terrain<N>::SurveyAll(const Runtime & runtime)
{
  // A whole row of tiles at a time, so that the field is read in the order in which it lies in memory.
  constexpr std::int64_t side = Tiling<N>::Side(0);
  constexpr int          runLength = 128;
  const std::int64_t     across = m_Tiling.GetSizeInTiles()[0];
  const std::size_t      components = CountBlockComponents(N, m_ParameterDimension);

  std::optional<InvalidTensor> fault;
  std::atomic<std::int64_t>    faultyRow{ std::numeric_limits<std::int64_t>::max() };

  const auto surveyRow = [&](std::int64_t row) {
    std::vector<Findings> findings(static_cast<std::size_t>(across));
    Box<N>                pixels = m_Tiling.GetPixels(row * across);
    pixels.last[0] = 0;
    std::array<double, runLength * CountComponents(N)> tensors;
    ForEachIndex(pixels.first, pixels.last, [&](Index<N> pixel) {
      for (const std::int64_t width = m_Tiling.GetSize()[0]; pixel[0] < width; pixel[0] += side)
      {
        const auto place = static_cast<std::size_t>(pixel[0] % runLength);
        if (place == 0)
        {
          m_Field.Read(pixel, static_cast<int>(std::min<std::int64_t>(runLength, width - pixel[0])), tensors.data());
        }
        const auto count = static_cast<int>(std::min(side, width - pixel[0]));
        Examine(pixel, count, &tensors[place * components], m_InvalidIsWall, findings[pixel[0] / side]);
      }
    });
    for (std::int64_t column = 0; column < across; ++column)
    {
      const std::int64_t tile = row * across + column;
      Publish(tile, findings[column]);
      Index<N> reach{};
      bool     isFar = false;
      for (std::size_t i = 0; i < N; ++i)
      {
        reach[i] = static_cast<std::int64_t>(std::max(1.0, std::sqrt(findings[column].squaredReach[i]) * 1.001));
        isFar |= reach[i] > 1;
      }
      if (isFar)
      {
        const std::lock_guard<std::mutex> lock(m_Mutex);
        m_FarReaches.push_back({ tile, GetTilesNear(tile, reach) });
      }
    }
  };
  // The fault of the lowest row is reported, whichever thread meets one first.
  const auto guardedSurvey = [&](std::int64_t row) {
    try
    {
      if (row < faultyRow)
      {
        surveyRow(row);
      }
    }
    catch (const InvalidTensor & found)
    {
      const std::lock_guard<std::mutex> lock(m_Mutex);
      if (row < faultyRow)
      {
        faultyRow = row;
        fault = found;
      }
    }
  };
  runtime.ParallelFor(m_Tiling.CountTiles() / across, guardedSurvey, 0.0, 0.0);
  if (fault)
  {
    throw InvalidTensor(*fault);
  }
  std::sort(m_FarReaches.begin(), m_FarReaches.end(), [](const auto & a, const auto & b) { return a.tile < b.tile; });
}

template <std::size_t N>
std::uint8_t
Terrain<N>::SurveyLate(std::int64_t tile) const
{
  Findings findings;
  ForEachRow(m_Tiling.GetPixels(tile), [&](const Index<N> & first, int count) {
    std::array<double, Tiling<N>::Side(0) * CountComponents(N)> tensors;
    if (m_Field.GetAxisLengths())
    {
      m_Field.ReadCosts(first, count, tensors.data());
      for (int x = 0; x < count; ++x)
      {
        findings.walls[Tiling<N>::LocalOf(first) + x] = !(tensors[x] > 0.0);
      }
      return;
    }
    m_Field.Read(first, count, tensors.data());
    Examine(first, count, tensors.data(), m_InvalidIsWall, findings);
  });
  return Publish(tile, findings);
}

template <std::size_t N>
void
Terrain<N>::ReadRow(const Index<N> & first, int count, double * tensors) const
{
  m_Field.Read(first, count, tensors);
  if (m_CheckRows)
  {
    Findings findings;
    Examine(first, count, tensors, false, findings);
    if (findings.walls.any())
    {
      throw std::logic_error("A metric field has walls and says that it has none.");
    }
  }
}

template <std::size_t N>
Position<N>
Terrain<N>::Clamp(Position<N> position) const
{
  for (std::size_t i = 0; i < N; ++i)
  {
    position[i] =
      m_Periodic[i] ? position[i] : std::clamp(position[i], 0.0, static_cast<double>(m_Tiling.GetSize()[i] - 1));
  }
  return position;
}

template <std::size_t N>
Box<N>
Terrain<N>::GetTilesNear(std::int64_t tile, const Index<N> & reach) const
{
  const Box<N> grid = Box<N>::OfSize(m_Tiling.GetSize());
  Box<N>       pixels = m_Tiling.GetPixels(tile).Grown(reach);
  for (std::size_t i = 0; i < N; ++i)
  {
    if (m_Periodic[i] && (pixels.first[i] < 0 || pixels.last[i] > grid.last[i]))
    {
      pixels.first[i] = 0;
      pixels.last[i] = grid.last[i];
    }
  }
  pixels = pixels.Within(grid);
  return { Tiling<N>::Coarsen(pixels.first), Tiling<N>::Coarsen(pixels.last) };
}

template <std::size_t N>
void
Terrain<N>::Examine(const Index<N> & first, int count, const double * tensors, bool invalidIsWall, Findings & findings)
  const
{
  const std::size_t components = CountBlockComponents(N, m_ParameterDimension);
  Position<N>       squaredReach = findings.squaredReach;
  for (int x = 0; x < count; ++x, tensors += components)
  {
    if (tensors[0] != 0.0)
    {
      const char * fault = ExamineBlocks<N>(tensors, m_ParameterDimension, squaredReach.data());
      if (fault == nullptr)
      {
        continue;
      }
      if (!invalidIsWall)
      {
        std::vector<std::int64_t> pixel(first.begin(), first.end());
        pixel[0] += x;
        throw InvalidTensor(fault, pixel);
      }
      ++findings.invalid;
    }
    findings.walls[Tiling<N>::LocalOf(first) + x] = true;
  }
  findings.squaredReach = squaredReach;
}

template <std::size_t N>
std::uint8_t
Terrain<N>::Publish(std::int64_t tile, const Findings & findings) const
{
  const std::lock_guard<std::mutex> lock(m_Mutex);
  if (m_States[tile] == 0)
  {
    std::uint8_t state = IsKnown;
    if (findings.walls.any())
    {
      m_Walls[tile] = findings.walls.all() ? &m_AllWalls : &m_MixedWalls.emplace_back(findings.walls);
      m_InvalidTensors += findings.invalid;
      state |= HasWalls;
    }
    m_Found |= state;
    m_States[tile].store(state, std::memory_order_release);
  }
  return m_States[tile];
}

template <std::size_t N>
bool
Terrain<N>::MayHaveWalls(const Box<N> & tiles) const
{
  if (!m_MayHaveWalls)
  {
    return false;
  }
  bool found = CountPixels(tiles.GetSize()) > TilePixels;
  if (!found)
  {
    m_Tiling.ForEachTile(tiles, [&](std::int64_t tile) { found = found || &GetWalls(tile) != &m_NoWalls; });
  }
  return found;
}

template <std::size_t N>
int
Terrain<N>::CountOpenPixels(std::int64_t tile) const
{
  const std::int64_t count = CountPixels(m_Tiling.GetPixels(tile).GetSize());
  return static_cast<int>(count - static_cast<std::int64_t>(GetWalls(tile).count()));
}

template <std::size_t N>
bool
Terrain<N>::IsVisible(const Position<N> & from, const Position<N> & to) const
{
  Index<N>       pixel = NearestIndex(from);
  const Index<N> end = NearestIndex(to);
  if (!IsOpen(end) || !m_MayHaveWalls)
  {
    return IsOpen(end);
  }
  // When, as a fraction of the segment, it next crosses a pixel's side along each axis.
  Position<N> crossing{};
  Position<N> period{};
  Index<N>    step{};
  for (std::size_t i = 0; i < N; ++i)
  {
    step[i] = end[i] > pixel[i] ? 1 : -1;
    period[i] = end[i] == pixel[i] ? 0.0 : 1.0 / std::abs(to[i] - from[i]);
    const double side = static_cast<double>(pixel[i]) + 0.5 * static_cast<double>(step[i]);
    crossing[i] = end[i] == pixel[i] ? Infinity : std::abs(side - from[i]) * period[i];
  }
  for (;;)
  {
    const double time = *std::min_element(crossing.begin(), crossing.end());
    if (time == Infinity)
    {
      return true;
    }
    unsigned int axes = 0;
    for (std::size_t i = 0; i < N; ++i)
    {
      axes |= (crossing[i] <= time + 1e-10 ? 1U : 0U) << i;
    }
    // Through an edge or a corner, it touches a pixel for each subset of the axes crossed.
    for (unsigned int subset = axes; subset != 0; subset = (subset - 1) & axes)
    {
      Index<N> touched = pixel;
      for (std::size_t i = 0; i < N; ++i)
      {
        touched[i] += step[i] * (subset >> i & 1U);
      }
      if (!IsOpen(touched))
      {
        return false;
      }
    }
    for (; axes != 0; axes &= axes - 1)
    {
      const unsigned int i = LowestBit(axes);
      pixel[i] += step[i];
      crossing[i] = pixel[i] == end[i] ? Infinity : crossing[i] + period[i];
    }
  }
}

template class Terrain<2>;
template class Terrain<3>;
template class Terrain<4>;
template class Terrain<5>;

} // namespace fmlbr::detail

#ifndef fmlbr_Front_h
#define fmlbr_Front_h

#include "Pool.h"
#include "march/RadixQueue.h"
#include "lattice/Stencil.h"
#include "lattice/Terrain.h"

namespace fmlbr::detail
{

/** A pixel on the front, with whatever its scheme keeps for it. */
template <typename T, typename TTile, typename TState>
struct alignas(64) Trial
{
  TTile *       tile;
  T             value;
  Face          face;
  std::uint16_t local;

  /** Which of its tile's stencils the pixel has. */
  std::uint16_t choice;

  /** One bit for each axis that belongs to a diagonal block, and one for each axis step whose pixel is accepted. */
  std::uint8_t diagonalAxes;
  std::uint8_t acceptedSteps;
  TState       state;

  /** Takes a value and its face if the value is lower, and says so, with no branch. */
  bool
  Lower(T newValue, Face newFace)
  {
    const bool isLower = newValue < value;
    face ^= (face ^ newFace) & (Face{ 0 } - static_cast<Face>(isLower));
    value = std::min(value, newValue);
    return isLower;
  }
};

/** The state of a march: accepted values in tiles, and trial pixels in a queue. It knows nothing of stencils. */
template <typename T, std::size_t N, typename TState, template <typename> class TLinks>
class Front
{
public:
  /** The bits of an accepted value; or with the sign bit, Far, Held or the number of a trial. */
  using Cell = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;

  static constexpr Cell SignBit = Cell{ 1 } << (8 * sizeof(Cell) - 1);

  /** Cells from this one up are far; the low bits are the scheme's to use. */
  static constexpr Cell Far = ~Cell{ TilePixels - 1 };

  /** A pixel whose value is given, and which waits for its turn outside the queue. */
  static constexpr Cell Held = Far - 1;

  /** Larger values count as not reached. */
  static constexpr T Ceiling = std::numeric_limits<T>::max() / 2;

  struct alignas(64) Tile
  {
    std::int16_t                 remaining{ 0 };
    bool                         hasTargets{ false };
    bool                         hasNews{ false };
    TLinks<Tile>                 links{};
    Index<N>                     first{};
    std::int64_t                 number{ 0 };
    std::unique_ptr<Face[]>      faces;
    std::unique_ptr<Origin[]>    origins;
    std::array<Cell, TilePixels> cells;

    Index<N>
    GetPixel(unsigned int local) const
    {
      return Tiling<N>::PixelOf(first, local);
    }
  };

  using TrialType = Trial<T, Tile, TState>;

  explicit Front(const Terrain<N> & terrain)
    : m_Terrain(terrain)
    , m_Tiling(terrain.GetTiling())
    , m_Table(m_Tiling.CountTiles())
    , m_Tiles(m_Arena)
    , m_Trials(m_Arena)
  {
    // So that there is always a trial 0 to prefetch.
    Grow();
  }

  Tile *
  FindTile(std::int64_t number) const
  {
    return m_Table[number];
  }

  Tile &
  GetTile(std::int64_t number)
  {
    if (m_Table[number] == nullptr)
    {
      Tile & tile = m_Tiles.Add();
      tile.cells.fill(Far);
      tile.first = m_Tiling.GetPixels(number).first;
      tile.number = number;
      tile.remaining = static_cast<std::int16_t>(m_Terrain.CountOpenPixels(number));
      m_Table[number] = &tile;
    }
    return *m_Table[number];
  }

  Tile &
  GetTile(const Index<N> & pixel)
  {
    return GetTile(m_Tiling.TileOf(pixel));
  }

  static double
  ValueOf(Cell cell)
  {
    return cell < SignBit ? BitCast<T>(cell) : Infinity;
  }

  /** Infinity unless the pixel is in the grid and accepted. */
  double
  GetValue(const Index<N> & image) const
  {
    const Index<N> pixel = m_Terrain.Wrap(image);
    const Tile *   tile = IsInside(pixel, m_Tiling.GetSize()) ? m_Table[m_Tiling.TileOf(pixel)] : nullptr;
    return tile != nullptr ? ValueOf(tile->cells[Tiling<N>::LocalOf(pixel)]) : Infinity;
  }

  /** Writes base + value for each pixel accepted with a value up to limit - base, and `blank` for the others. */
  template <typename TOutput>
  void
  Export(TOutput * buffer, TOutput blank, double base, double limit, const Runtime & runtime) const
  {
    const std::int64_t across = m_Tiling.GetSizeInTiles()[0];
    const double       highest = std::min<double>(limit, blank) - base;
    const auto         exportTiles = [&](std::int64_t row) {
      for (std::int64_t number = row * across; number < (row + 1) * across; ++number)
      {
        const Tile * tile = m_Table[number];
        ForEachRow(m_Tiling.GetPixels(number), [&](const Index<N> & first, int count) {
          TOutput * output = buffer + LinearIndex(first, m_Tiling.GetSize());
          for (int x = 0; x < count; ++x)
          {
            const double value = tile != nullptr ? ValueOf(tile->cells[Tiling<N>::LocalOf(first) + x]) : Infinity;
            output[x] = value <= highest ? static_cast<TOutput>(base + value) : blank;
          }
        });
      }
    };
    runtime.ParallelFor(m_Tiling.CountTiles() / across, exportTiles, 1.0, 1.0);
  }

  TrialType &
  GetTrial(Cell cell)
  {
    return m_Trials[static_cast<std::uint32_t>(cell & ~SignBit)];
  }

  /** Puts a far pixel on the front, as yet with no value. */
  TrialType &
  AddTrial(Tile & tile, unsigned int local)
  {
    if (m_FreeTrials.empty())
    {
      Grow();
    }
    tile.cells[local] = SignBit | m_FreeTrials.back();
    m_FreeTrials.pop_back();
    TrialType & trial = GetTrial(tile.cells[local]);
    trial.tile = &tile;
    trial.local = static_cast<std::uint16_t>(local);
    trial.value = Ceiling;
    trial.face = 0;
    return trial;
  }

  /** Lowers a trial's value, if this one is lower. */
  void
  Offer(Cell cell, TrialType & trial, T value, Face face)
  {
    if (trial.Lower(value, face))
    {
      Enqueue(static_cast<std::uint32_t>(cell & ~SignBit));
    }
  }

  /** To be called when a trial's value has fallen. */
  void
  Enqueue(std::uint32_t trial)
  {
    m_Queue.Push(BitCast<Cell>(m_Trials[trial].value), trial);
  }

  /** The trial of least value, or null. */
  TrialType *
  FindLowest()
  {
    return m_Queue.Settle() ? &m_Trials[m_Queue.Peek().item] : nullptr;
  }

  /** After FindLowest, a guess at the trial that comes so many turns later. It may be one that has left the front. */
  const TrialType &
  Foresee(std::size_t turns) const
  {
    return m_Trials[m_Queue.Peek(turns).item];
  }

  /** Takes the trial that FindLowest gave off the front. The caller writes its cell. */
  void
  RemoveLowest()
  {
    const std::uint32_t item = m_Queue.Peek().item;
    m_Queue.Pop();

    m_FreeTrials.push_back(item);
  }

private:
  void
  Grow()
  {
    m_FreeTrials.push_back(static_cast<std::uint32_t>(m_Trials.GetSize()));
    m_Trials.Add();
    m_Queue.AddItem();
  }

  const Terrain<N> &         m_Terrain;
  const Tiling<N>            m_Tiling;
  TileTable<Tile *>          m_Table;
  Arena                      m_Arena;
  Pool<Tile, 16>             m_Tiles;
  Pool<TrialType, 1024>      m_Trials;
  std::vector<std::uint32_t> m_FreeTrials;
  RadixQueue<Cell>           m_Queue;
};

} // namespace fmlbr::detail

#endif

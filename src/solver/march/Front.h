#ifndef fmlbr_Front_h
#define fmlbr_Front_h

#include "march/Zone.h"

namespace fmlbr::detail
{

/** The state of a march: values in tiles, and the pixels that are not yet final in zones. It knows nothing of stencils.
 * Which zone a tile lies in depends on the grid alone, so threads do not change the result. */
template <typename T, std::size_t N, typename TState, template <typename> class TLinks>
class Front
{
public:
  /** The bits of a final value; or, rising, Drafted or Open with the number of a draft or a trial, and the marks below.
   */
  using Cell = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;

  static constexpr Cell Drafted = Cell{ 1 } << (8 * sizeof(Cell) - 1);
  static constexpr Cell Open = Drafted | Drafted >> 1;

  /** Cells from this one up are far; the low bits are the scheme's to use. */
  static constexpr Cell Far = ~Cell{ TilePixels - 1 };

  /** A pixel whose value is given, and which waits for its turn outside the queue. */
  static constexpr Cell Held = Far - 1;

  /** Fills the tile that a scheme puts in place of those of other zones. */
  static constexpr Cell Foreign = Far - 2;

  /** Larger values count as not reached. */
  static constexpr T Ceiling = std::numeric_limits<T>::max() / 2;

  struct Tile;
  using ZoneType = Zone<T, N, Tile, TState>;
  using TrialType = typename ZoneType::TrialType;

  struct alignas(64) Tile
  {
    ZoneType *                zone{ nullptr };
    TLinks<Tile>              links{};
    std::int16_t              remaining{ 0 };
    bool                      hasTargets{ false };
    bool                      hasNews{ false };
    Index<N>                  first{};
    std::int64_t              number{ 0 };
    std::unique_ptr<Face[]>   faces;
    std::unique_ptr<Origin[]> origins;

    /** Only its zone writes them, but any may look for final values. */
    std::array<std::atomic<Cell>, TilePixels> cells;

    Cell
    Get(unsigned int local) const
    {
      return cells[local].load(std::memory_order_relaxed);
    }

    void
    Set(unsigned int local, Cell cell)
    {
      cells[local].store(cell, std::memory_order_relaxed);
    }

    void
    Fill(Cell cell)
    {
      for (unsigned int local = 0; local < TilePixels; ++local)
      {
        Set(local, cell);
      }
    }

    Index<N>
    GetPixel(unsigned int local) const
    {
      return Tiling<N>::PixelOf(first, local);
    }
  };

  Front(const Terrain<N> & terrain, bool hasOneZone)
    : m_Terrain(terrain)
    , m_Tiling(terrain.GetTiling())
    , m_HasOneZone(hasOneZone)
    , m_Table(m_Tiling.CountTiles())
    , m_Tiles(m_Arena)
  {}

  /** The number of the draft or the trial that a cell names. */
  static std::uint32_t
  NumberOf(Cell cell)
  {
    return static_cast<std::uint32_t>(cell & ~Open);
  }

  static double
  ValueOf(Cell cell)
  {
    return cell < Drafted ? BitCast<T>(cell) : Infinity;
  }

  /** Null unless the pixel, which is wrapped, is in the grid and its tile has been made. */
  Tile *
  FindTile(const Index<N> & pixel) const
  {
    return IsInside(pixel, m_Tiling.GetSize()) ? m_Table[m_Tiling.TileOf(pixel)].load() : nullptr;
  }

  Tile &
  GetTile(std::int64_t number)
  {
    Tile * tile = m_Table[number];
    return tile != nullptr ? *tile : MakeTile(number);
  }

  Tile &
  GetTile(const Index<N> & pixel)
  {
    return GetTile(m_Tiling.TileOf(pixel));
  }

  /** Those that hold a tile. */
  Crew::Items
  ListZones() const
  {
    return m_MadeZones;
  }

  ZoneType &
  GetZone(unsigned int number) const
  {
    return *m_Zones[number];
  }

  /** Infinity unless the pixel is in the grid and final. */
  double
  GetFinal(const Index<N> & image) const
  {
    const Index<N> pixel = m_Terrain.Wrap(image);
    const Tile *   tile = FindTile(pixel);
    return tile != nullptr ? ValueOf(tile->Get(Tiling<N>::LocalOf(pixel))) : Infinity;
  }

  /** The same for drafts too. While the zones march apart, a pixel of `asker` sees only those of its own zone. */
  double
  GetValue(const Index<N> & image, const Tile * asker = nullptr) const
  {
    const Index<N> pixel = m_Terrain.Wrap(image);
    const Tile *   tile = FindTile(pixel);
    const Cell     cell = tile != nullptr ? tile->Get(Tiling<N>::LocalOf(pixel)) : Far;
    const bool     isDraft = cell >= Drafted && cell < Open;
    return isDraft && (!isApart || asker == nullptr || asker->zone == tile->zone)
             ? tile->zone->drafts[NumberOf(cell)].value
             : ValueOf(cell);
  }

  /** Puts a far pixel on the front, as yet with no value. */
  static TrialType &
  AddTrial(Tile & tile, unsigned int local)
  {
    const std::uint32_t number = tile.zone->AddTrial();
    tile.Set(local, Open | number);
    TrialType & trial = tile.zone->GetTrial(number);
    trial.tile = &tile;
    trial.local = static_cast<std::uint16_t>(local);
    trial.value = Ceiling;
    trial.face = 0;
    return trial;
  }

  /** Writes base + value for each final pixel with a value up to limit - base, and `blank` for the others. */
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
            const double value = tile != nullptr ? ValueOf(tile->Get(Tiling<N>::LocalOf(first) + x)) : Infinity;
            output[x] = value <= highest ? static_cast<TOutput>(base + value) : blank;
          }
        });
      }
    };
    runtime.ParallelFor(m_Tiling.CountTiles() / across, exportTiles, 1.0, 1.0);
  }

  /** Whether the zones are marching side by side. */
  bool isApart{ false };

private:
  /** Blocks are wide enough that few stencils leave them. They are dealt out so that any front meets many zones. */
  unsigned int
  ChooseZone(const Index<N> & pixel) const
  {
    constexpr int                         shift = N == 2 ? 7 : 5;
    constexpr std::array<std::int64_t, 5> steps{ 1, 7, 18, 12, 3 };
    std::int64_t                          sum = 0;
    for (std::size_t i = 0; i < N && !m_HasOneZone; ++i)
    {
      sum += (pixel[i] >> shift) * steps[i];
    }
    return static_cast<unsigned int>(sum % ZoneCount);
  }

  Tile &
  MakeTile(std::int64_t number)
  {
    const int                         open = m_Terrain.CountOpenPixels(number);
    const std::lock_guard<std::mutex> lock(m_Mutex);
    if (m_Table[number] == nullptr)
    {
      Tile & tile = m_Tiles.Add();
      tile.Fill(Far);
      tile.first = m_Tiling.GetPixels(number).first;
      tile.number = number;
      tile.remaining = static_cast<std::int16_t>(open);
      const unsigned int zone = ChooseZone(tile.first);
      if (!m_Zones[zone])
      {
        m_Zones[zone] = std::make_unique<ZoneType>(zone, m_Arena);
        m_MadeZones |= Crew::Items{ 1 } << zone;
      }
      tile.zone = m_Zones[zone].get();
      m_Table[number] = &tile;
    }
    return *m_Table[number];
  }

  const Terrain<N> &                               m_Terrain;
  const Tiling<N>                                  m_Tiling;
  bool                                             m_HasOneZone;
  TileTable<std::atomic<Tile *>>                   m_Table;
  Arena                                            m_Arena;
  std::mutex                                       m_Mutex;
  Pool<Tile, 16>                                   m_Tiles;
  std::array<std::unique_ptr<ZoneType>, ZoneCount> m_Zones;
  Crew::Items                                      m_MadeZones{ 0 };
};

} // namespace fmlbr::detail

#endif

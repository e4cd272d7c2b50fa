#ifndef fmlbr_vessel_Ridges_h
#define fmlbr_vessel_Ridges_h

#include "PlainLumen.h"
#include "VesselField.h"

namespace fmlbr::detail
{

/** A pixel at which a tube is stronger than on either side of its axis. */
template <std::size_t N>
struct Ridge
{
  Position<N> index{};

  /** A unit vector in space. */
  Position<N> tangent{};
  float       radius{ 1.0F };
  float       level{ 0.0F };
  float       strength{ 0.0F };
  float       evidence{ 0.0F };

  /** Evidence of another kind, in 3D: how far it stands out from the tissue round it. */
  float distinctness{ std::numeric_limits<float>::max() };

  /** Whether a tree has grown over it. */
  bool isTaken{ false };

  /** Whether a tree has come near enough to link to it, or to pass it by. */
  bool isSeen{ false };

  /** How far round it the others are part of the same stretch of vessel. */
  double
  GetCover() const
  {
    return radius + 1.0;
  }

  /** Above 1, it is a vessel by both kinds of evidence. */
  double
  GetMerit() const
  {
    return std::min(evidence, distinctness);
  }
};

template <std::size_t N>
Ridge<N>
MakeRidge(const Position<N> & index, const Cell<N> & cell);

/** The ridges of a field, found block by block where they are asked for. The field's cells are not kept. */
template <std::size_t N>
class Ridges
{
public:
  /** A ridge above the signed `sureLevel` need not be distinct. */
  Ridges(const VesselField<N> & field, double sureLevel, Runtime runtime);

  /** Those within a distance of a continuous index that are not taken. */
  std::vector<Ridge<N> *>
  ListUntaken(const Position<N> & index, double distance);

  /** Those that are not taken in the plain lumen round some points. */
  std::vector<Ridge<N> *>
  ListUntaken(const LumenRule & rule, const std::vector<Position<N>> & points);

  std::vector<Ridge<N> *>
  ListAll();

  /** The nearest in the block of a continuous index, or one with no evidence. */
  Ridge<N>
  FindNearest(const Position<N> & index) const;

  /** Whether its section holds a stronger ridge on each side. A sphere round two neighbours is a tube too. */
  bool
  SpansNeighbors(const Ridge<N> & ridge) const;

private:
  std::vector<Ridge<N>>
  Find(const Box<N> & box) const;

  const VesselField<N> & m_Field;
  double                 m_SureLevel;
  Runtime                m_Runtime;

  BlockCache<N, std::vector<Ridge<N>>> m_Blocks;
  double                               m_Progress{ 0.0 };
};

} // namespace fmlbr::detail

#endif

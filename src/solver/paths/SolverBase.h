#ifndef fmlbr_SolverBase_h
#define fmlbr_SolverBase_h

#include "march/Seed.h"
#include "lattice/Stencil.h"

namespace fmlbr::detail
{

/** The part of a solver that does not depend on its scheme or precision: seeds, upwind faces and paths. */
template <std::size_t N>
class SolverBase : public Solver<N>
{
public:
  SolverBase(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime);

  bool
  IsOpen(const Index<N> & pixel) override
  {
    return m_Terrain.IsOpen(pixel);
  }

  void
  AddSeed(const Position<N> & position, double value, bool fixed) override;

  Upwind<N>
  GetUpwind(const Index<N> & pixel) override;

  std::optional<Path<N>>
  Backtrack(const Position<N> & end, bool smooth) override;

  std::int64_t
  CountInvalidTensors() const override
  {
    return m_Terrain.CountInvalidTensors();
  }

  std::string
  GetWarning() const override
  {
    return m_Warning;
  }

  void
  SetWarning(std::string warning)
  {
    m_Warning = std::move(warning);
  }

  const Terrain<N> &
  GetTerrain() const
  {
    return m_Terrain;
  }

protected:
  virtual bool
  HasStarted() const = 0;

  /** The face on which an accepted pixel found its value. */
  virtual Face
  GetFace(const Index<N> & pixel) const = 0;

  /** The offsets of a face, with no weights yet. */
  virtual Upwind<N>
  ListVertices(const Index<N> & pixel, Face face) = 0;

  /** The value less the lowest seed's, which is what the march holds, so that a high start costs no digits. */
  virtual double
  GetRelativeValue(const Index<N> & pixel) const = 0;

  Upwind<N>
  ComputeUpwind(const Index<N> & pixel, Face face);

  Origin
  ComputeOrigin(const Index<N> & pixel, Face face);

  SolverSettings<N>    m_Settings;
  Runtime              m_Runtime;
  Terrain<N>           m_Terrain;
  std::vector<Seed<N>> m_Seeds;
  std::string          m_Warning;

  /** The lowest seed's value. */
  double m_Base{ 0.0 };
};

} // namespace fmlbr::detail

#endif

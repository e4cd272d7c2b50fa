#ifndef fmlbr_vessel_VesselMetric_h
#define fmlbr_vessel_VesselMetric_h

#include "fmlbr/vessel/Vessels.h"
#include "VesselField.h"

namespace fmlbr::detail
{

/** The metric of a vessel field, for the solver. M is N, or N + 1 with the number of the radius as the last axis
 * (Benmansour and Cohen 2011). Lengths are in the unit of the GreyImage. */
template <std::size_t N, std::size_t M = N>
class VesselMetric : public MetricField<M>
{
public:
  /** Besides the masked pixels, those for which `isOpen` is false are walls. */
  VesselMetric(const VesselField<N> & field, double anisotropy, std::function<bool(const Index<N> &)> isOpen = {});

  Index<M>
  GetSize() const override;

  std::size_t
  GetParameterDimension() const override
  {
    return M - N;
  }

  void
  Read(const Index<M> & first, int count, double * tensors) const override;

  std::optional<double>
  GetAnisotropyBound() const override;

  bool
  MayHaveWalls() const override
  {
    return m_IsOpen || m_Field.GetGrey().HasMask();
  }

  std::unique_ptr<Solver<M>>
  MakeSolver(const MarchSettings & march, const Runtime & runtime) const
  {
    SolverSettings<M> settings;
    settings.scheme = march.scheme;
    settings.order = march.order;

    return Solver<M>::Create(*this, settings, runtime);
  }

private:
  const VesselField<N> &                m_Field;
  double                                m_Anisotropy;
  std::function<bool(const Index<N> &)> m_IsOpen;
};

/** Throws std::invalid_argument for a value outside 1 to 20. */
void
CheckAnisotropy(double anisotropy);

} // namespace fmlbr::detail

#endif

#ifndef itkFastMarchingLBRBase_h
#define itkFastMarchingLBRBase_h

#include "fmlbr/Solver.h"
#include "itkFastMarchingLBREnums.h"

#include "itkImage.h"
#include "itkProcessObject.h"
#include "itkSymmetricSecondRankTensor.h"

namespace itk
{

/** \class FastMarchingLBRBase
 * \brief How the distance filter and the path filter read their metric, and which scheme they solve.
 *
 * A physical step v at a pixel costs sqrt(v' M v), so small eigenvalues are fast directions. The input's pixel is
 * - a SymmetricSecondRankTensor or DiffusionTensor3D: M, or its inverse with InputIsDiffusion;
 * - a scalar: a speed s, for which M = I / s^2; zero or less is a wall;
 * - with a ParameterDimension, also a Vector that holds just the two blocks of M, each as its upper triangle.
 *
 * Bad input throws an InvalidArgumentError that names the pixel or point. The protected members are not an interface
 * for other classes.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TMetricImage, typename TSuperclass>
class ITK_TEMPLATE_EXPORT FastMarchingLBRBase : public TSuperclass
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRBase);

  using Self = FastMarchingLBRBase;
  using Superclass = TSuperclass;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  static constexpr unsigned int ImageDimension = TMetricImage::ImageDimension;
  static_assert(ImageDimension >= 2 && ImageDimension <= 5, "A metric has 2 or 3 spatial axes and up to 2 others.");

  using MetricImageType = TMetricImage;
  using MaskImageType = Image<unsigned char, ImageDimension>;
  using PointType = typename TMetricImage::PointType;
  using IndexType = typename TMetricImage::IndexType;

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRBase";
  }

  /** Pixels where the mask is zero are walls, which nothing crosses. On the input's grid. Default: none. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** Whether the input holds the inverse of M, as diffusion tensors do. Default: off. */
  itkSetMacro(InputIsDiffusion, bool);
  itkGetConstMacro(InputIsDiffusion, bool);
  itkBooleanMacro(InputIsDiffusion);

  /** Whether components are along the image's axes, as ITK's Hessian filter gives them, and not along the physical
   * (LPS) ones. Their units are physical either way. Default: off. */
  itkSetMacro(TensorsAlongImageAxes, bool);
  itkGetConstMacro(TensorsAlongImageAxes, bool);
  itkBooleanMacro(TensorsAlongImageAxes);

  /** Whether a pixel that is not finite and positive definite is a wall, and not an error. Default: off. */
  itkSetMacro(InvalidTensorsAreWalls, bool);
  itkGetConstMacro(InvalidTensorsAreWalls, bool);
  itkBooleanMacro(InvalidTensorsAreWalls);

  /** How many of the last axes are parameters, such as a radius: 0, 1 or 2, leaving 2 or 3 spatial axes. A tensor that
   * couples the two kinds is an error. Default: the axes after the third. */
  itkSetMacro(ParameterDimension, unsigned int);
  itkGetConstMacro(ParameterDimension, unsigned int);

  /** Default: LBR. */
  itkSetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);
  itkGetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);

  /** The order of accuracy, 1 or 2. The second needs LBR, and falls back to the first wherever the metric or the
   * distance is not smooth. Default: 1. */
  itkSetMacro(Order, unsigned int);
  itkGetConstMacro(Order, unsigned int);

  /** Whether to add steps along fast tubes too thin for the stencils. Needs LBR. Default: off. */
  itkSetMacro(ThinTubeRefinement, bool);
  itkGetConstMacro(ThinTubeRefinement, bool);
  itkBooleanMacro(ThinTubeRefinement);

  /** How many unmasked pixels the last update took as walls through InvalidTensorsAreWalls. */
  itkGetConstMacro(NumberOfInvalidTensors, SizeValueType);

  /** Why the scheme is not consistent on the last input, or nothing. It is also given as an ITK warning. */
  std::string
  GetWarning() const
  {
    return m_Warning;
  }

protected:
  using SolverType = fmlbr::detail::Solver<ImageDimension>;
  using SettingsType = fmlbr::detail::SolverSettings<ImageDimension>;
  using PositionType = fmlbr::detail::Position<ImageDimension>;

  /** A solver, with the view of the input that it reads. */
  struct Engine
  {
    std::unique_ptr<fmlbr::detail::MetricField<ImageDimension>> field;
    std::unique_ptr<SolverType>                                 solver;
  };

  FastMarchingLBRBase();
  ~FastMarchingLBRBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyInputInformation() const override;

  void
  GenerateInputRequestedRegion() override;

  const TMetricImage *
  GetMetric() const
  {
    return static_cast<const TMetricImage *>(this->GetPrimaryInput());
  }

  /** Checks the input. `settings` holds what only the caller knows. */
  Engine
  MakeEngine(SettingsType settings);

  /** Runs `work`, and turns the solver's errors into ITK's. */
  void
  Guard(const std::function<void()> & work) const;

  /** The solver's coordinates of a point or pixel. Throws, calling it by its `role`, unless it is an open pixel's. */
  PositionType
  Locate(SolverType & solver, const PointType & point, const char * role) const;
  PositionType
  Locate(SolverType & solver, const IndexType & index, const char * role) const;

  [[noreturn]] void
  Refuse(const std::string & description) const;

private:
  void
  VerifyOpen(SolverType & solver, const PositionType & position, const std::string & name) const;

  bool                         m_InputIsDiffusion{ false };
  bool                         m_TensorsAlongImageAxes{ false };
  bool                         m_InvalidTensorsAreWalls{ false };
  bool                         m_ThinTubeRefinement{ false };
  unsigned int                 m_ParameterDimension{ ImageDimension > 3 ? ImageDimension - 3 : 0 };
  unsigned int                 m_Order{ 1 };
  FastMarchingLBREnums::Scheme m_Scheme{ FastMarchingLBREnums::Scheme::LBR };
  SizeValueType                m_NumberOfInvalidTensors{ 0 };
  std::string                  m_Warning;
};

namespace detail
{
template <typename T, unsigned int D>
using FastMarchingLBRTensorImage = Image<SymmetricSecondRankTensor<T, D>, D>;
} // namespace detail

} // namespace itk

/** Applies a macro to each input type and precision for which the library holds the compiled filters. */
#define FMLBR_FOR_EACH_METRIC_IMAGE(action, linkage)                                                                   \
  action(linkage, detail::FastMarchingLBRTensorImage, float, 2);                                                       \
  action(linkage, detail::FastMarchingLBRTensorImage, float, 3);                                                       \
  action(linkage, detail::FastMarchingLBRTensorImage, double, 2);                                                      \
  action(linkage, detail::FastMarchingLBRTensorImage, double, 3);                                                      \
  action(linkage, Image, float, 2);                                                                                    \
  action(linkage, Image, float, 3);                                                                                    \
  action(linkage, Image, double, 2);                                                                                   \
  action(linkage, Image, double, 3)

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastMarchingLBRBase.hxx"
#endif

#endif

#include "data/TensorConvention.h"

#include "data/Error.h"

#include <algorithm>
#include <cmath>

namespace fmlbr::app
{
namespace
{

/** For each entry of a tensor, row by row, the component of a pixel that holds it; -1 for zero. */
using Order = std::array<int, 9>;

constexpr Order packed2D{ 0, 1, -1, 1, 2, -1, -1, -1, -1 };
constexpr Order whole2D{ 0, 1, -1, 2, 3, -1, -1, -1, -1 };
constexpr Order upperRows{ 0, 1, 2, 1, 3, 4, 2, 4, 5 };
constexpr Order lowerRows{ 0, 1, 3, 1, 2, 4, 3, 4, 5 };
constexpr Order diagonalFirst{ 0, 3, 4, 3, 1, 5, 4, 5, 2 };
constexpr Order whole3D{ 0, 1, 2, 3, 4, 5, 6, 7, 8 };

struct Conversion
{
  Order  order{};
  Matrix rotation{ identity };
  bool   isDiffusion{ false };
};

bool
IsPlanar(const Image & image)
{
  return image.components < 6;
}

Order
FindOrder(const Image & image, TensorLayout layout)
{
  const bool is2D = image.geometry.GetDimension() == 2;
  if (image.kind == PixelKind::Volumes && image.components != 6)
  {
    Refuse(image.name,
           " holds ",
           image.components,
           " volumes, but a field is one volume of speeds or six of tensors: extract one, or fit tensors first");
  }
  if (image.components == 6 && image.kind != PixelKind::Tensor && layout != TensorLayout::Unknown)
  {
    return layout == TensorLayout::Fsl ? upperRows : layout == TensorLayout::Dipy ? lowerRows : diagonalFirst;
  }
  if (image.kind == PixelKind::Volumes)
  {
    Refuse(image.name,
           " holds six volumes and does not say in which order: give ",
           Named("tensor-layout"),
           " fsl, mrtrix or dipy");
  }
  if (image.components == 6 || image.components == 9)
  {
    return image.components == 6 ? upperRows : whole3D;
  }
  if (!is2D || (image.components != 3 && image.components != 4))
  {
    Refuse(image.name,
           " has ",
           image.components,
           " values a pixel, but a ",
           is2D ? "2D" : "3D",
           " field has 1 (a speed) or ",
           is2D ? 3 : 6,
           " (a tensor)");
  }
  return image.components == 3 ? packed2D : whole2D;
}

/** The LPS directions of the axes along which the components are given, and the name of those axes. */
std::pair<Matrix, std::string>
FindAxes(const Image & image, TensorLayout layout, TensorFrame frame)
{
  if (frame == TensorFrame::Physical)
  {
    return { identity, "physical (LPS) axes" };
  }
  Matrix axes = image.geometry.direction;
  if (frame == TensorFrame::Image)
  {
    return { axes, "image axes" };
  }
  if (image.kind == PixelKind::Volumes && layout == TensorLayout::Mrtrix)
  {
    return { rasToLps, "scanner's RAS axes, as MRtrix has them" };
  }
  if (image.kind == PixelKind::Volumes && layout == TensorLayout::Fsl && Determinant(axes) > 0)
  {
    for (Vector & row : axes)
    {
      row[0] = -row[0];
    }
    return { axes, "image axes with the first reversed, as FSL has them" };
  }
  return { image.tensorAxes, image.tensorAxesName };
}

/** Takes vectors from the tensors' axes to the working frame. */
Matrix
FindRotation(const Image & image, const Matrix & axes)
{
  const WorkingFrame frame(image.geometry);
  if (!IsPlanar(image))
  {
    return Multiply(frame.GetRotation(), axes);
  }
  if (AreClose(axes, image.geometry.direction, 1e-6))
  {
    return frame.GetGeometry().direction;
  }
  // A slice that is not axial has no physical x and y: 2D tensors can only follow its own axes.
  return image.geometry.GetCoordinateCount() == 2 ? axes : identity;
}

/** For each component of a pixel, its weight in each entry of the converted tensor's upper triangle. */
using Weights = std::array<std::array<double, 6>, 9>;

Weights
FindWeights(const Conversion & conversion)
{
  // A diffusion tensor transforms as a product of vectors, and a metric as one of covectors.
  const Matrix turn = conversion.isDiffusion ? conversion.rotation : Transpose(Invert(conversion.rotation));
  Weights      weights{};
  for (unsigned int from = 0; from < 9; ++from)
  {
    for (const unsigned int to : { 0, 1, 2, 4, 5, 8 })
    {
      if (conversion.order[from] >= 0)
      {
        weights[conversion.order[from]][upperRows[to]] += turn[to / 3][from / 3] * turn[to % 3][from % 3];
      }
    }
  }
  return weights;
}

template <typename T>
bool
IsSymmetric(const T * matrix, unsigned int side)
{
  double scale = 0;
  double skew = 0;
  for (unsigned int i = 0; i < side; ++i)
  {
    scale += std::abs(matrix[i * side + i]);
    skew += std::abs(matrix[i * side + (i + 1) % side] - matrix[(i + 1) % side * side + i]);
  }
  return !(skew > 1e-3 * scale);
}

/** `to` may be the block of `from`: a pixel is read before it is written, and never grows. */
template <typename T>
void
Convert(const Image & from, const Conversion & conversion, const Image & to)
{
  const Weights weights = FindWeights(conversion);
  const bool    isWhole = from.components == 4 || from.components == 9;
  const T *     in = from.As<T>();
  T *           out = to.As<T>();
  for (std::int64_t pixel = 0, count = from.geometry.CountPixels(); pixel < count; ++pixel, in += from.components)
  {
    if (isWhole && !IsSymmetric(in, from.components == 4 ? 2 : 3))
    {
      Refuse("the matrix at pixel ",
             from.geometry.FormatPixel(pixel),
             " of ",
             from.name,
             " is not symmetric, so it is no tensor");
    }
    std::array<double, 6> t{};
    for (unsigned int component = 0; component < from.components; ++component)
    {
      for (unsigned int entry = 0; entry < t.size(); ++entry)
      {
        t[entry] += weights[component][entry] * in[component];
      }
    }
    if (to.components == 6)
    {
      out = std::transform(t.begin(), t.end(), out, [](double value) { return static_cast<T>(value); });
      continue;
    }
    // A path in a slice feels the metric's block in that plane, whose inverse is a Schur complement.
    const auto [xx, xy, xz, yy, yz, zz] = t;
    const double weight = conversion.isDiffusion && zz > 0 ? 1 / zz : 0;
    *out++ = static_cast<T>(xx - weight * xz * xz);
    *out++ = static_cast<T>(xy - weight * xz * yz);
    *out++ = static_cast<T>(yy - weight * yz * yz);
  }
}

Image
Apply(Image image, const Conversion & conversion)
{
  const unsigned int components = image.geometry.GetDimension() == 2 ? 3 : 6;
  const bool         inPlace = image.isOurs && image.owner.use_count() == 1;
  const bool isReady = image.components == components && conversion.order == (components == 3 ? packed2D : upperRows) &&
                       AreClose(conversion.rotation, identity, 1e-12);
  Image result = image;
  result.components = components;
  result.kind = PixelKind::Tensor;
  if (!isReady)
  {
    if (!inPlace)
    {
      result.Allocate();
    }
    VisitReal(image.scalar, [&](auto type) { Convert<decltype(type)>(image, conversion, result); });
  }
  return result;
}

} // namespace

Image
ToWorkingTensors(Image image, TensorLayout layout, TensorFrame frame, bool isDiffusion, const Feedback & feedback)
{
  const auto [axes, axesName] = FindAxes(image, layout, frame);
  const Conversion conversion{ FindOrder(image, layout), FindRotation(image, axes), isDiffusion };
  if (!(std::abs(Determinant(conversion.rotation)) > 1e-3))
  {
    Refuse("the measurement frame of ", image.name, " is singular: give ", Named("tensor-frame"), " physical or image");
  }
  if (image.kind == PixelKind::Tensor && layout != TensorLayout::Unknown)
  {
    feedback.Warn(Text(image.name, " states the order of its components, so ", Named("tensor-layout"), " is not used"));
  }
  if (frame == TensorFrame::Default)
  {
    feedback.Note(Text("tensors are taken along the ", axesName, " (", Named("tensor-frame"), " changes that)"));
  }
  const Scalar real = image.scalar == Scalar::Float64 ? Scalar::Float64 : Scalar::Float32;
  image = ConvertToReal(std::move(image), real);
  return Apply(std::move(image), conversion);
}

Image
ToImageAxes(Image tensors)
{
  const Conversion conversion{ IsPlanar(tensors) ? packed2D : upperRows,
                               Invert(WorkingFrame(tensors.geometry).GetGeometry().direction) };
  return Apply(std::move(tensors), conversion);
}

} // namespace fmlbr::app

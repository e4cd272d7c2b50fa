#include "data/TensorConvention.h"

#include "data/Error.h"

#include <algorithm>
#include <cmath>
#include <limits>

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
    Refuse(image.name, " holds six volumes and does not say in which order: give --tensor-layout fsl, mrtrix or dipy");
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

void
RequireSymmetry(const Matrix & tensor, const Image & image, std::int64_t pixel)
{
  const double scale = std::abs(tensor[0][0]) + std::abs(tensor[1][1]) + std::abs(tensor[2][2]);
  const double skew = std::abs(tensor[0][1] - tensor[1][0]) + std::abs(tensor[0][2] - tensor[2][0]) +
                      std::abs(tensor[1][2] - tensor[2][1]);
  if (skew > 1e-3 * scale)
  {
    Refuse("the matrix at pixel ",
           image.geometry.FormatPixel(pixel),
           " of ",
           image.name,
           " is not symmetric, so it is no tensor");
  }
}

/** `to` may be the block of `from`: a pixel is read before it is written, and never grows. */
template <typename T>
void
Convert(const Image & from, const Conversion & conversion, const Image & to)
{
  const Matrix inverse = Invert(conversion.rotation);
  // A diffusion tensor transforms as a product of vectors, and a metric as one of covectors.
  const Matrix left = conversion.isDiffusion ? conversion.rotation : Transpose(inverse);
  const Matrix right = Transpose(left);
  const bool   turns = !AreClose(left, identity, 0);
  const bool   isWhole = from.components == 4 || from.components == 9;
  const T *    in = from.As<T>();
  T *          out = to.As<T>();
  for (std::int64_t pixel = 0, count = from.geometry.CountPixels(); pixel < count; ++pixel, in += from.components)
  {
    Matrix m;
    for (unsigned int i = 0; i < 9; ++i)
    {
      m[i / 3][i % 3] = conversion.order[i] < 0 ? 0 : in[conversion.order[i]];
    }
    if (isWhole)
    {
      RequireSymmetry(m, from, pixel);
    }
    if (turns)
    {
      m = Multiply(Multiply(left, m), right);
    }
    if (to.components == 6)
    {
      for (const double value : { m[0][0], m[0][1], m[0][2], m[1][1], m[1][2], m[2][2] })
      {
        *out++ = static_cast<T>(value);
      }
      continue;
    }
    // A path in a slice feels the metric's block in that plane, whose inverse is a Schur complement.
    const double weight = conversion.isDiffusion && m[2][2] > 0 ? 1 / m[2][2] : 0;
    *out++ = static_cast<T>(m[0][0] - weight * m[0][2] * m[0][2]);
    *out++ = static_cast<T>(m[0][1] - weight * m[0][2] * m[1][2]);
    *out++ = static_cast<T>(m[1][1] - weight * m[1][2] * m[1][2]);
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
    Refuse("the measurement frame of ", image.name, " is singular: give --tensor-frame physical or image");
  }
  if (image.kind == PixelKind::Tensor && layout != TensorLayout::Unknown)
  {
    feedback.Warn(Text(image.name, " states the order of its components, so --tensor-layout is not used"));
  }
  if (frame == TensorFrame::Default)
  {
    feedback.Note(Text("tensors are taken along the ", axesName, " (--tensor-frame changes that)"));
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

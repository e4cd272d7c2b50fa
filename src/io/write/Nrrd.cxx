// Through NrrdIO itself, because ITK's writer cannot state a unit.
#include "data/NrrdLibrary.h"
#include "write/Writers.h"

#include <algorithm>
#include <cstdlib>

namespace fmlbr::app
{

void
WriteNrrd(const Image & image, const Matrix * tensorAxes, const std::string & name)
{
  const std::lock_guard<std::mutex> lock(nrrdMutex);
  const Geometry &                  geometry = image.geometry;
  const unsigned int                axes = geometry.storedAxes;
  const unsigned int                first = image.components > 1 ? 1 : 0;
  const std::shared_ptr<Nrrd>       nrrd(nrrdNew(), nrrdNix);
  nrrd->data = image.data;
  nrrd->type = nrrdTypes.at(static_cast<std::size_t>(image.scalar));
  nrrd->dim = first + axes;
  nrrd->space = axes == 3 ? nrrdSpaceLeftPosteriorSuperior : nrrdSpaceUnknown;
  nrrd->spaceDim = axes;
  // ITK reads the tensors of a plane only as vectors.
  nrrd->axis[0].kind = image.kind == PixelKind::Tensor && image.components == 6 ? nrrdKind3DSymMatrix : nrrdKindVector;
  nrrd->axis[0].size = image.components;
  const bool statesUnit = geometry.unit != "unknown" && (geometry.unit != "mm" || !geometry.statedUnit.empty());
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    NrrdAxisInfo & info = nrrd->axis[first + axis];
    const double   step = axis < 3 ? geometry.spacing[axis] : axis == 3 ? geometry.timeStep : 1;
    info.kind = nrrdKindDomain;
    info.size = axis < 3 ? geometry.size[axis] : 1;
    nrrd->spaceOrigin[axis] = axis < 3 ? geometry.origin[axis] : axis == 3 ? geometry.timeOrigin : 0;
    nrrd->spaceUnits[axis] = statesUnit ? airStrdup(axis < 3 ? geometry.unit.c_str() : "") : nullptr;
    for (unsigned int row = 0; row < axes; ++row)
    {
      const auto entry = [&](const Matrix & matrix) {
        return std::max(row, axis) < 3 ? matrix[row][axis] : static_cast<double>(row == axis);
      };
      info.spaceDirection[row] = step * entry(geometry.direction);
      nrrd->measurementFrame[axis][row] = tensorAxes != nullptr ? entry(*tensorAxes) : AIR_NAN;
    }
  }
  const std::shared_ptr<NrrdIoState> state(nrrdIoStateNew(), nrrdIoStateNix);
  state->format = nrrdFormatNRRD;
  if (nrrdSave(name.c_str(), nrrd.get(), state.get()) != 0)
  {
    const std::unique_ptr<char, decltype(&std::free)> messages(biffGetDone(NRRD), std::free);
    throw std::runtime_error(messages.get());
  }
}

} // namespace fmlbr::app

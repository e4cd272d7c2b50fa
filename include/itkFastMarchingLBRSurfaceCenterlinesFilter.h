/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkFastMarchingLBRSurfaceCenterlinesFilter_h
#define itkFastMarchingLBRSurfaceCenterlinesFilter_h

#include "itkFastMarchingLBRShapeSource.h"

namespace itk
{

/** \class FastMarchingLBRSurfaceCenterlinesFilter
 * \brief Finds the centerlines, radii and measures of what a mesh of triangles or convex polygons encloses.
 *
 * The mesh may have open ends, small holes and flipped faces. Points and tubes are in the frame of its vertices.
 * The update throws for a mesh with no inside, and for a point outside it.
 *
 * \sa FastMarchingLBRMaskCenterlinesFilter
 * \ingroup FastMarchingLBR
 */
template <typename TInputMesh>
class ITK_TEMPLATE_EXPORT FastMarchingLBRSurfaceCenterlinesFilter : public FastMarchingLBRShapeSource<3>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRSurfaceCenterlinesFilter);

  using Self = FastMarchingLBRSurfaceCenterlinesFilter;
  using Superclass = FastMarchingLBRShapeSource<3>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRSurfaceCenterlinesFilter);

  using InputMeshType = TInputMesh;

  static_assert(TInputMesh::PointDimension == 3, "A surface lies in 3D.");

  using Superclass::SetInput;
  void
  SetInput(const InputMeshType * mesh)
  {
    this->SetNthInput(0, const_cast<InputMeshType *>(mesh));
  }

  const InputMeshType *
  GetInput() const
  {
    return static_cast<const InputMeshType *>(this->GetPrimaryInput());
  }

protected:
  FastMarchingLBRSurfaceCenterlinesFilter() { this->SetNumberOfRequiredInputs(1); }
  ~FastMarchingLBRSurfaceCenterlinesFilter() override = default;

  void
  GenerateData() override
  {
    detail::lbr::Generate(this, [this](const fmlbr::detail::Runtime & runtime) {
      const InputMeshType *                    mesh = this->GetInput();
      std::vector<fmlbr::detail::Position<3>>  vertices;
      std::vector<std::array<std::int64_t, 3>> triangles;
      if (mesh->GetNumberOfCells() == 0)
      {
        detail::lbr::Refuse("The mesh has no faces, and so no inside.");
      }
      for (auto entry = mesh->GetCells()->Begin(); entry != mesh->GetCells()->End(); ++entry)
      {
        const auto * cell = entry.Value();
        if (cell == nullptr || cell->GetDimension() != 2)
        {
          continue;
        }
        // Each face brings its own vertices, since a mesh's numbers may have gaps. Equal ones are joined later.
        const auto first = static_cast<std::int64_t>(vertices.size());
        for (auto id = cell->PointIdsBegin(); id != cell->PointIdsEnd(); ++id)
        {
          const auto point = mesh->GetPoint(*id);
          const auto last = static_cast<std::int64_t>(vertices.size());
          vertices.push_back({ point[0], point[1], point[2] });
          if (last >= first + 2)
          {
            triangles.push_back({ first, last - 1, last });
          }
        }
      }
      this->FindInSurface(std::move(vertices), std::move(triangles), runtime);
    });
  }
};

} // namespace itk

#endif

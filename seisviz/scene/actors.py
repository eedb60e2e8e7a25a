"""The VTK actors of a scene. Each redoes its work only when what it is given has changed."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from PIL import ImageColor
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkPiecewiseFunction, vtkPolyData
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkTexture, vtkVolume

from seisviz.display.blending import Rgba
from seisviz.display.faces import BoxFace
from seisviz.display.marks import HATCH_PIXELS, NO_DATA_COLOURS

from .meshes import Mesh
from .shapes import Shape
from .world import World

_LONGEST_TEXTURE_SIDE = 4096
_TEXTURING = "//VTK::TCoord::Impl"


def rgb(colour: str) -> list[float]:
    return [channel / 255 for channel in ImageColor.getrgb(colour)[:3]]


def _hatching(pixel_ratio: float) -> str:
    """Shader code that shows the look of no data through clear texels, at no cost for each new picture."""
    ground, lines = ("vec3({:.4f}, {:.4f}, {:.4f})".format(*rgb(colour)) for colour in NO_DATA_COLOURS)
    along = f"mod((gl_FragCoord.x - gl_FragCoord.y) / {pixel_ratio:.4f} + 0.01, {HATCH_PIXELS:.1f})"
    hatched = f"({along} < 1.0 ? {lines} : {ground})"
    return f"{_TEXTURING}\ngl_FragData[0] = vec4(mix({hatched}, gl_FragData[0].rgb, gl_FragData[0].a), 1.0);"


def _image(rgba: Rgba) -> Any:
    """The array's last spatial axis is VTK's x."""
    image = vtkImageData()
    image.SetDimensions(*(*rgba.shape[-2::-1], 1)[:3])
    image.GetPointData().SetScalars(numpy_to_vtk(np.ascontiguousarray(rgba).reshape(-1, 4)))
    return image


class MeshActor:
    """Polygons, or lines where cells have two vertices; plain or textured."""

    def __init__(self) -> None:
        self.prop, self._mapper = vtkActor(), vtkPolyDataMapper()
        self.prop.SetMapper(self._mapper)
        # Clear texels are hatched, so nothing needs sorting or depth peeling.
        self.prop.ForceOpaqueOn()
        self._mapper.SetResolveCoincidentTopologyToPolygonOffset()  # frames win over their slices
        self._look = self.prop.GetProperty()
        self._look.LightingOff()
        self._shape_key: Hashable = None
        self._rgba: Rgba | None = None
        self._shown: Shape | None = None
        self._meshed: Shape | None = None
        self._pixel_ratio = 0.0
        self.revision = 0

    def shape(
        self, key: Hashable, world: World, build: Callable[[], Mesh], face_shape: tuple[int, ...] = ()
    ) -> None:
        key = key, world.basis.tobytes(), world.geometry.shape
        if key == self._shape_key:
            return
        self._shape_key, mesh = key, build()
        self.revision += 1
        data, points, cells = vtkPolyData(), vtkPoints(), vtkCellArray()
        points.SetData(numpy_to_vtk(world.points(mesh.indices).astype(np.float32), deep=True))
        cells.SetData(
            mesh.cells.shape[1], numpy_to_vtkIdTypeArray(mesh.cells.astype(np.int64).ravel(), deep=True)
        )
        data.SetPoints(points)
        (data.SetLines if mesh.cells.shape[1] == 2 else data.SetPolys)(cells)
        if mesh.on_face is not None:
            places = ((mesh.on_face + 0.5) / face_shape)[:, ::-1]
            data.GetPointData().SetTCoords(numpy_to_vtk(np.ascontiguousarray(places, np.float32), deep=True))
        if mesh.tangents is not None:
            normals = np.cross(mesh.tangents[0] @ world.basis, mesh.tangents[1] @ world.basis)
            normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
            data.GetPointData().SetNormals(numpy_to_vtk(normals.astype(np.float32), deep=True))
            self._look.LightingOn()
            self._look.SetAmbient(0.2)
            self._look.SetDiffuse(0.85)
        self._mapper.SetInputData(data)

    def show(self, shape: Shape, world: World, pixel_ratio: float) -> None:
        """A shape that differs only in its colours, as when selected, keeps its mesh."""
        earlier, self._shown, revision = self._shown, shape, self.revision
        if not (earlier and earlier.points is shape.points and earlier.cells is shape.cells):
            self._meshed = shape
        self.shape(self._meshed, world, lambda: Mesh(shape.points, shape.cells))
        self.revision += shape is not earlier
        self._look.SetLineWidth(shape.width * pixel_ratio)
        if revision != self.revision:
            colours = numpy_to_vtk(np.ascontiguousarray(shape.vertex_colours), deep=True)
            self._mapper.GetInput().GetPointData().SetScalars(colours)
            self._mapper.SetColorModeToDirectScalars()
            self._look.SetLighting(shape.cells.shape[1] == 3)
            # Upright surfaces get little of the sun.
            self._look.SetAmbient(0.68 if shape.cells.shape[1] == 3 else 0)
            self._look.SetDiffuse(0.45 if shape.cells.shape[1] == 3 else 1)
            self._look.SetOpacity(shape.opacity)
            self.prop.SetForceOpaque(shape.opacity == 1)

    def colour(self, colour: str, line_width: float = 1.0) -> None:
        self._look.SetColor(rgb(colour))
        self._look.SetLineWidth(line_width)

    def texture(self, rgba: Rgba, pixel_ratio: float, smooth: bool) -> None:
        if pixel_ratio != self._pixel_ratio:
            self._pixel_ratio = pixel_ratio
            self.prop.GetShaderProperty().AddFragmentShaderReplacement(
                _TEXTURING, True, _hatching(pixel_ratio), False
            )
        if rgba is self._rgba:
            return
        if self._rgba is None:
            texture = vtkTexture()
            texture.SetWrap(vtkTexture.ClampToEdge)
            texture.SetColorModeToDirectScalars()
            self.prop.SetTexture(texture)
        self._rgba = rgba
        self.revision += 1
        rows, columns = (-(-side // _LONGEST_TEXTURE_SIDE) for side in rgba.shape[:2])
        self.prop.GetTexture().SetInterpolate(smooth)
        self.prop.GetTexture().SetInputData(_image(rgba[::rows, ::columns]))


class VolumeActor:
    """RGBA voxels, coloured by the same tables as the slices."""

    def __init__(self) -> None:
        from vtkmodules.vtkRenderingVolumeOpenGL2 import vtkOpenGLGPUVolumeRayCastMapper

        self.prop, self._mapper = vtkVolume(), vtkOpenGLGPUVolumeRayCastMapper()
        self._mapper.AutoAdjustSampleDistancesOff()
        self.prop.SetMapper(self._mapper)
        opacity = vtkPiecewiseFunction()
        # Squared, so that a haze of weak voxels does not hide the strong ones behind it.
        for level in np.linspace(0, 1, 17):
            opacity.AddPoint(255 * level, level**2)
        look = self.prop.GetProperty()
        look.IndependentComponentsOff()
        look.SetScalarOpacity(opacity)
        look.SetInterpolationTypeToLinear()
        look.ShadeOn()
        look.SetAmbient(0.7)
        look.SetDiffuse(0.45)
        look.SetSpecular(0.25)
        look.SetSpecularPower(12)
        self.revision = 0
        self._rgba: Rgba | None = None

    def show(self, world: World, face: BoxFace, rgba: Rgba) -> None:
        steps = (world.basis * np.array(face.strides)[:, None])[::-1]
        spacing = np.linalg.norm(steps, axis=1)
        placement = np.eye(4)
        placement[:3, :3], placement[:3, 3] = (steps / spacing[:, None]).T, world.points(face.region.start)
        matrix = vtkMatrix4x4()
        matrix.DeepCopy(placement.ravel())
        self.prop.SetUserMatrix(matrix)
        if rgba is not self._rgba:
            self._rgba = rgba
            self.revision += 1
            thickness = [(0, int(side == 1)) for side in rgba.shape[:3]]
            self._mapper.SetInputData(
                _image(np.pad(rgba, [*thickness, (0, 0)], "edge") if 1 in rgba.shape else rgba)
            )
        self._mapper.GetInput().SetSpacing(spacing)
        voxel = float(np.median(spacing))
        self._mapper.SetSampleDistance(0.8 * voxel)
        self.prop.GetProperty().SetScalarOpacityUnitDistance(1.5 * voxel)

    def hurry(self, hurried: bool) -> None:
        self._mapper.SetImageSampleDistance(2.5 if hurried else 1.0)

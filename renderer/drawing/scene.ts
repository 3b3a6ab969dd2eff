// Draws shapes with vtk.js. All scenes share one WebGL canvas, and each copies its picture from it.
import "@kitware/vtk.js/Rendering/OpenGL/Profiles/Geometry.js";
import vtkDataArray from "@kitware/vtk.js/Common/Core/DataArray.js";
import vtkPlane from "@kitware/vtk.js/Common/DataModel/Plane.js";
import vtkPolyData from "@kitware/vtk.js/Common/DataModel/PolyData.js";
import vtkActor from "@kitware/vtk.js/Rendering/Core/Actor.js";
import vtkMapper from "@kitware/vtk.js/Rendering/Core/Mapper.js";
import vtkRenderWindow from "@kitware/vtk.js/Rendering/Core/RenderWindow.js";
import vtkRenderer from "@kitware/vtk.js/Rendering/Core/Renderer.js";
import vtkOpenGLRenderWindow from "@kitware/vtk.js/Rendering/OpenGL/RenderWindow.js";
import type { Mesh } from "../../core/geometry/mesh.js";
import { vertexNormals } from "../../core/geometry/normals.js";
import { addScaled, type Vec3 } from "../../core/geometry/vector.js";
import type { Camera } from "./camera.js";
import type { Pen } from "./canvas.js";
import type { Shape } from "./shapes.js";

/** What lies on the side that the normal points to is kept. */
export interface Cut {
  readonly origin: Vec3;
  readonly normal: Vec3;
}

interface Prop {
  readonly actor: vtkActor;
  readonly mapper: vtkMapper;
  readonly data: vtkPolyData;
  colour?: Shape["colour"];
}

let shared: { window: vtkRenderWindow; view: vtkOpenGLRenderWindow } | undefined;

function sharedWindow(): NonNullable<typeof shared> {
  if (shared) return shared;
  shared = { window: vtkRenderWindow.newInstance(), view: vtkOpenGLRenderWindow.newInstance() };
  shared.window.addView(shared.view);
  return shared;
}

let hasWebGl: boolean | undefined;

export function canDraw3d(): boolean {
  return (hasWebGl ??= document.createElement("canvas").getContext("webgl2") !== null);
}

function makeProp(mesh: Mesh): Prop {
  const cells = new Uint32Array((4 * mesh.triangles.length) / 3);
  for (let t = 0; 3 * t < mesh.triangles.length; t++)
    cells.set([3, ...mesh.triangles.subarray(3 * t, 3 * t + 3)], 4 * t);
  const data = vtkPolyData.newInstance();
  data.getPoints().setData(Float32Array.from(mesh.vertices), 3);
  data.getPolys().setData(cells);
  const normals = Float32Array.from(vertexNormals(mesh));
  data.getPointData().setNormals(vtkDataArray.newInstance({ name: "normals", numberOfComponents: 3, values: normals }));
  const mapper = vtkMapper.newInstance();
  mapper.setInputData(data);
  const actor = vtkActor.newInstance();
  actor.setMapper(mapper);
  actor.getProperty().set({ ambient: 0.22, diffuse: 0.78 });
  return { actor, mapper, data };
}

function paint(prop: Prop, colour: Shape["colour"]): void {
  if (prop.colour === colour) return;
  prop.colour = colour;
  const isMap = colour instanceof Uint8Array;
  prop.mapper.setScalarVisibility(isMap);
  if (!isMap) prop.actor.getProperty().setColor(colour[0] / 255, colour[1] / 255, colour[2] / 255);
  else
    prop.data
      .getPointData()
      .setScalars(vtkDataArray.newInstance({ name: "colours", numberOfComponents: 3, values: colour }));
  prop.data.modified();
}

export class Scene {
  private readonly renderer = vtkRenderer.newInstance({ background: [0, 0, 0] });
  private readonly plane = vtkPlane.newInstance();
  private readonly props = new Map<Mesh, Prop>();

  constructor() {
    this.renderer.getActiveCamera().setParallelProjection(true);
    sharedWindow().window.addRenderer(this.renderer);
  }

  draw(pen: Pen, shapes: readonly Shape[], camera: Camera, cut?: Cut): void {
    this.arrange(
      shapes.filter(({ mesh, opacity }) => mesh.triangles.length > 0 && opacity !== 0),
      cut,
    );
    const { centre, radius, basis, width, height, pixelsPerMetre } = camera;
    const eye = this.renderer.getActiveCamera();
    eye.setFocalPoint(...centre);
    eye.setPosition(...addScaled(centre, basis[2], 4 * radius));
    eye.setViewUp(...basis[1]);
    eye.setParallelScale(height / 2 / pixelsPerMetre);
    eye.setClippingRange(radius, 7 * radius);
    const { window, view } = sharedWindow();
    for (const renderer of window.getRenderers()) renderer.setDraw(renderer === this.renderer);
    view.setSize(pen.canvas.width, pen.canvas.height);
    view.traverseAllPasses();
    pen.drawImage(view.getCanvas() as HTMLCanvasElement, 0, 0, width, height);
  }

  dispose(): void {
    this.arrange([]);
    sharedWindow().window.removeRenderer(this.renderer);
  }

  private arrange(shapes: readonly Shape[], cut?: Cut): void {
    if (cut) this.plane.set({ origin: [...cut.origin], normal: [...cut.normal] });
    const wanted = new Set(shapes.map(({ mesh }) => mesh));
    for (const [mesh, { actor }] of this.props) {
      if (wanted.has(mesh)) continue;
      this.renderer.removeActor(actor);
      this.props.delete(mesh);
    }
    for (const { mesh, colour, opacity = 1, isCut } of shapes) {
      const prop = this.props.get(mesh) ?? makeProp(mesh);
      if (!this.props.has(mesh)) this.renderer.addActor(prop.actor);
      this.props.set(mesh, prop);
      paint(prop, colour);
      prop.actor.getProperty().setOpacity(opacity);
      if (cut && isCut) prop.mapper.addClippingPlane(this.plane);
      else prop.mapper.removeAllClippingPlanes();
    }
  }
}

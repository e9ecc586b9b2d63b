"""The benchmark problems in DOLFINx 0.5 with PETSc, each with solver settings that suit it.

    mpirun -n RANKS /usr/bin/python3 peer.py NAME [MESH.msh]

Prints one line of JSON. A first run on a tiny mesh keeps imports and form compilation off the clock, as in a warm service.
"""

import json
import resource
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, la, mesh
from mpi4py import MPI
from petsc4py import PETSc
from ufl import dx, grad, inner

WORLD = MPI.COMM_WORLD

CG = {"ksp_type": "cg", "ksp_rtol": 1e-8, "ksp_norm_type": "unpreconditioned"}
BOOMER = {**CG, "pc_type": "hypre"}
BOOMER_3D_OPTIONS = {"strong_threshold": 0.5, "coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "agg_nl": 1}
BOOMER_3D = {**BOOMER, **{f"pc_hypre_boomeramg_{key}": value for key, value in BOOMER_3D_OPTIONS.items()}}
GAMG = {**CG, "pc_type": "gamg", "pc_gamg_coarse_eq_limit": 1000}
GMRES = {"ksp_type": "gmres", "ksp_rtol": 1e-8, "pc_type": "hypre"}


def cholesky(package, prefix=""):
    options = {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": package}
    return {prefix + key: value for key, value in options.items()}


class Space:
    """A function space whose unknowns are zero where `is_held` says so."""

    def __init__(self, functions, is_held=None):
        self.functions = functions
        self.trial, self.test = ufl.TrialFunction(functions), ufl.TestFunction(functions)
        self.solution = fem.Function(functions)
        zero = np.zeros(3) if functions.dofmap.index_map_bs > 1 else 0.0
        self.held = [fem.dirichletbc(zero, fem.locate_dofs_geometrical(functions, is_held), functions)] if is_held else []

    def matrix(self, form, diagonal=1.0):
        result = fem.petsc.assemble_matrix(fem.form(form), bcs=self.held, diagonal=diagonal)
        result.assemble()
        return result

    def vector(self, form):
        result = fem.petsc.assemble_vector(fem.form(form))
        result.ghostUpdate(addv=PETSc.InsertMode.ADD, mode=PETSc.ScatterMode.REVERSE)
        fem.petsc.set_bc(result, self.held)
        return result


def solver_for(matrix):
    solver = PETSc.KSP().create(WORLD)
    solver.setOperators(matrix)
    solver.setFromOptions()

    def solve(rhs, into):
        solver.solve(rhs, into.vector)
        if solver.getConvergedReason() <= 0:
            raise RuntimeError("The linear solve did not converge.")
        into.x.scatter_forward()

    return solve


def total(form):
    return WORLD.allreduce(fem.assemble_scalar(fem.form(form)))


def walled(grid, order=1):
    axes = grid.topology.dim
    return Space(fem.FunctionSpace(grid, ("CG", order)), lambda x: np.isclose(abs(x[:axes] - 0.5), 0.5).any(axis=0))


def poisson(grid, diffusion=1, source=1, measure=dx, order=1):
    s = walled(grid, order)
    stiffness = s.matrix(diffusion * inner(grad(s.trial), grad(s.test)) * measure)
    solver_for(stiffness)(s.vector(source * s.test * measure), s.solution)
    return s, total(s.solution * dx)


def variable(grid):
    x, y, z = ufl.SpatialCoordinate(grid)
    return poisson(grid, ufl.exp(2 * x * y + z), 1 + ufl.sin(5 * x) * y, dx(degree=2))


def transient(grid, step=0.0005, steps=200):
    s = walled(grid)
    mass, half = s.trial * s.test, step / 2 * inner(grad(s.trial), grad(s.test))
    solve, explicit, load = solver_for(s.matrix((mass + half) * dx)), s.matrix((mass - half) * dx), s.vector(step * s.test * dx)
    rhs = load.copy()
    for _ in range(steps):
        explicit.multAdd(s.solution.vector, load, rhs)
        solve(rhs, s.solution)
    return s, total(s.solution * dx)


def nonlinear(grid):
    s = walled(grid)
    u, change = s.solution, fem.Function(s.functions)
    form = ((1 + u**2) * inner(grad(u), grad(s.test)) - 20 * s.test) * dx
    compiled, tangent = fem.form(form), fem.form(ufl.derivative(form, u, s.trial))
    residual = s.vector(compiled)
    goal = 1e-8 * residual.norm()
    while residual.norm() > goal:
        solver_for(s.matrix(tangent))(residual, change)
        u.x.array[:] -= change.x.array
        residual = s.vector(compiled)
    return s, total(u * dx)


def solid(grid, youngs, poissons, is_held):
    s = Space(fem.VectorFunctionSpace(grid, ("CG", 2)), is_held)
    shear, lame = youngs / (2 + 2 * poissons), youngs * poissons / ((1 + poissons) * (1 - 2 * poissons))
    strain, virtual = ufl.sym(grad(s.trial)), ufl.sym(grad(s.test))
    return s, s.matrix((2 * shear * inner(strain, virtual) + lame * ufl.tr(strain) * ufl.tr(virtual)) * dx)


def cantilever(grid, youngs=210e9):
    return solid(grid, youngs, 0.3, lambda x: np.isclose(x[0], 0))


def deflection(s, stiffness, axis, weight):
    numbering = s.functions.dofmap.index_map
    points = s.functions.tabulate_dof_coordinates()[: numbering.size_local]
    motions = []
    for shape in [np.broadcast_to(unit, points.shape) for unit in np.eye(3)] + [np.cross(unit, points) for unit in np.eye(3)]:
        motions.append(la.create_petsc_vector(numbering, 3))
        motions[-1].array[:] = shape.ravel()
    la.orthonormalize(motions)
    stiffness.setNearNullSpace(PETSc.NullSpace().create(vectors=motions))
    solver_for(stiffness)(s.vector(weight * s.test[axis] * dx), s.solution)
    return s, total(s.solution[axis] * dx)


def modal(grid, modes=10):
    from slepc4py import SLEPc

    s, stiffness = cantilever(grid)
    solver = SLEPc.EPS().create(WORLD)
    solver.setOperators(stiffness, s.matrix(7850 * inner(s.trial, s.test) * dx, diagonal=1e-30))
    solver.setProblemType(SLEPc.EPS.ProblemType.GHEP)
    solver.getST().setType("sinvert")
    solver.setTarget(0)
    solver.setDimensions(modes)
    solver.setTolerances(1e-8)
    solver.setFromOptions()
    solver.solve()
    eigenvalues = sorted(solver.getEigenvalue(k).real for k in range(solver.getConverged()))
    return s, np.sqrt(eigenvalues[modes - 1]) / (2 * np.pi)


def on_chip(x):
    return np.isclose(x[2], 0) & (np.maximum(abs(x[0]), abs(x[1])) < 0.010001)


def sink_heat(grid):
    s = Space(fem.FunctionSpace(grid, ("CG", 2)))
    x, y, z = ufl.SpatialCoordinate(grid)
    chip = ufl.conditional(ufl.And(z < 1e-9, ufl.And(abs(x) < 0.01, abs(y) < 0.01)), 1, 0)
    air = ufl.conditional(z > 1e-9, 25, 0)
    stiffness = s.matrix(200 * inner(grad(s.trial), grad(s.test)) * dx + air * s.trial * s.test * ufl.ds)
    solver_for(stiffness)(s.vector(1e5 * chip * s.test * ufl.ds), s.solution)
    return s, total(chip * s.solution * ufl.ds) / 0.02**2


def square(n):
    return lambda tiny: mesh.create_unit_square(WORLD, *[3 if tiny else n] * 2)


def cube(n):
    return lambda tiny: mesh.create_unit_cube(WORLD, *[3 if tiny else n] * 3)


def bar(n):
    return lambda tiny: mesh.create_box(WORLD, [np.zeros(3), np.array([5.0, 1, 1])], [15, 3, 3] if tiny else [5 * n, n, n])


def from_file(tiny):
    if tiny:
        return mesh.create_box(WORLD, [np.array([-0.01, -0.01, 0]), np.full(3, 0.01)], [3, 3, 3])
    import meshio

    points, cells = np.empty((0, 3)), np.empty((0, 4), dtype=np.int64)
    if WORLD.rank == 0:
        data = meshio.read(sys.argv[2], "gmsh")
        vertices, cells = np.unique(data.cells_dict["tetra10"][:, :4], return_inverse=True)
        points, cells = data.points[vertices], cells.reshape(-1, 4)
    return mesh.create_mesh(WORLD, cells, points, ufl.Mesh(ufl.VectorElement("CG", ufl.tetrahedron, 1)))


PROBLEMS = {
    "poisson-2d": (square(1000), poisson, BOOMER),
    "poisson-3d": (cube(100), poisson, BOOMER_3D),
    "elasticity-3d": (bar(12), lambda grid: deflection(*cantilever(grid), 2, -77000.0), GAMG),
    "modal-3d": (bar(8), modal, cholesky("mumps", "st_")),
    "transient-2d": (square(500), transient, cholesky("cholmod")),
    "nonlinear-2d": (square(500), nonlinear, GMRES),
    "variable-3d": (cube(100), variable, BOOMER_3D),
    "quadratic-3d": (cube(34), lambda grid: poisson(grid, order=2), BOOMER_3D),
    "part-heat": (from_file, sink_heat, BOOMER_3D),
    "part-elasticity": (from_file, lambda grid: deflection(*cantilever(grid, 210e3), 2, -7.7e-5), GAMG),
    "thin-elasticity": (from_file, lambda grid: deflection(*solid(grid, 70e9, 0.33, on_chip), 0, 26500.0), cholesky("mumps")),
}


def main(name):
    create, solve, options = PROBLEMS[name]
    for key, value in options.items():
        PETSc.Options()[key] = value
    solve(create(tiny=True))
    started = time.perf_counter()
    grid = create(tiny=False)
    meshed = time.perf_counter()
    _, answer = solve(grid)
    finished = time.perf_counter()
    megabytes = WORLD.allreduce(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) / 1024
    if WORLD.rank == 0:
        print(json.dumps({"whole": finished - started, "solving": finished - meshed, "megabytes": megabytes, "answer": answer}))


if __name__ == "__main__":
    main(sys.argv[1])

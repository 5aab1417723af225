//! Poly data and unstructured grids, with their pieces welded.

use super::geometry::{Geometry, Status};
use super::piece::{Outline, Section};
use crate::mesh::{CellKind, Cells, Layout, UNUSED, weld};
use crate::{Error, limits};

pub(super) fn layout(pieces: &[Geometry], section: Section) -> Result<Layout, Error> {
    let (mut points, mut point_statuses) = (Vec::new(), Vec::new());
    let (mut cells, mut cell_vertices) = (Cells::default(), Vec::new());
    for piece in pieces {
        let first = points.len();
        points.append(&mut piece.points()?);
        limits::vertex_count(&[points.len()])?;
        point_statuses.append(&mut piece.statuses(Section::PointData)?);
        let own = cells_of(piece)?;
        for ((kind, corners), status) in own.iter().zip(piece.statuses(Section::CellData)?) {
            let corners = corners.iter().map(|&corner| corner + first as u32);
            let is_blank = section == Section::CellData
                && corners.clone().any(|at| point_statuses[at as usize] == Status::Hidden);
            // Cells keep their numbers, so one that does not count stays, without corners.
            if status == Status::Real && !is_blank && corners.len() > 0 {
                cell_vertices.push(cells.len() as u32);
                cells.push(kind, corners)?;
            } else {
                cell_vertices.push(UNUSED);
                cells.push(CellKind::Points, [])?;
            }
        }
    }
    if section == Section::PointData {
        return Layout::on_points(points, cells, |point| point_statuses[point] != Status::Real);
    }
    cells.renumber(&weld(&points)?)?;
    Ok(Layout::new(cells.cell_graph(&points)?, Some(cell_vertices)))
}

fn cells_of(piece: &Geometry) -> Result<Cells, Error> {
    let mut cells = Cells::default();
    let Outline::Mesh { points, cells: counts } = &piece.outline else { return Ok(cells) };
    for &(section, count) in counts {
        let offsets = piece.named(section, "offsets")?;
        let ends = offsets.indices(count)?;
        if !ends.is_sorted() {
            return Err(offsets.fault("does not ascend"));
        }
        let connectivity = piece.named(section, "connectivity")?;
        let corners = connectivity.indices(ends.last().map_or(0, |&end| end as usize))?;
        if let Some(stray) = corners.iter().find(|&&corner| corner as usize >= *points) {
            return Err(connectivity.fault(format!("names point {stray}, but there are {points}")));
        }
        let kinds = match section {
            Section::Verts => vec![CellKind::Points; count],
            Section::Lines => vec![CellKind::Line; count],
            Section::Polys => vec![CellKind::Polygon; count],
            Section::Strips => vec![CellKind::Strip; count],
            _ => {
                let types = piece.named(section, "types")?.indices(count)?;
                types.into_iter().map(cell_kind).collect::<Result<_, _>>()?
            }
        };
        let mut start = 0;
        for (kind, end) in kinds.into_iter().zip(ends) {
            cells.push(kind, corners[start..end as usize].iter().copied())?;
            start = end as usize;
        }
    }
    Ok(cells)
}

fn cell_kind(vtk_type: u32) -> Result<CellKind, Error> {
    let name = match vtk_type {
        0..=2 => return Ok(CellKind::Points),
        3 | 4 => return Ok(CellKind::Line),
        5 | 7 | 9 => return Ok(CellKind::Polygon),
        6 => return Ok(CellKind::Strip),
        8 => return Ok(CellKind::Pixel),
        10 => return Ok(CellKind::Tetrahedron),
        11 => return Ok(CellKind::Voxel),
        12 => return Ok(CellKind::Hexahedron),
        13 => return Ok(CellKind::Wedge),
        14 => return Ok(CellKind::Pyramid),
        15 => "pentagonal prism",
        16 => "hexagonal prism",
        21 => "quadratic edge",
        22 | 34 => "quadratic triangle",
        23 | 28 | 30 => "quadratic quad",
        24 => "quadratic tetrahedron",
        25 | 29 | 33 => "quadratic hexahedron",
        26 | 31 | 32 => "quadratic wedge",
        27 | 37 => "quadratic pyramid",
        35 => "cubic line",
        36 => "quadratic polygon",
        41 => "convex point set",
        42 => "polyhedron",
        68..=74 => "Lagrange",
        75..=81 => "Bézier",
        _ => "unknown",
    };
    Err(Error::unsupported(format!(
        "{name} cells (VTK type {vtk_type}) are not read; \
         split them with ParaView's Tetrahedralize filter"
    )))
}

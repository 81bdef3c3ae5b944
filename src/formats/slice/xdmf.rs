//! The XDMF file that shows the group `points` of a slice file to ParaView.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::disk::{self, Durability};

/// The XDMF file of a slice file, whose name must be one that XDMF can refer to.
pub fn path_for(slice: &Path) -> Result<PathBuf> {
    let path = slice.with_extension("xdmf");
    let is_plain = |name: &str| {
        name.trim() == name && !name.contains(|c: char| c == ':' || c == '|' || c.is_control())
    };
    if path == slice || !file_name(slice).is_some_and(is_plain) {
        let problem = "an XDMF file cannot refer to this name; use one such as slice.h5, without \
                       `:` or `|`";
        return Err(Error::input(problem).at(slice.display()));
    }
    Ok(path)
}

fn file_name(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()
}

/// `cells` counts the quadrilaterals of `points/cells`; without any, the points stand alone.
pub fn write(slice: &Path, time: f64, points: usize, cells: usize, fields: &[&str]) -> Result<()> {
    let path = path_for(slice)?;
    let file = html_escape::encode_text(file_name(slice).unwrap_or_default());
    let item = |name: &str, kind: &str, shape: String| {
        format!(
            r#"<DataItem Format="HDF" NumberType="{kind}" Precision="8" Dimensions="{shape}">{file}:/points/{name}</DataItem>"#
        )
    };
    let (topology, count, corners) =
        if cells == 0 { ("Polyvertex", points, 1) } else { ("Quadrilateral", cells, 4) };
    let mut text = format!(
        r#"<?xml version="1.0" encoding="utf-8"?>
<Xdmf Version="3.0">
  <Domain>
    <Grid Name="slice" GridType="Uniform">
      <Time Value="{time}"/>
      <Topology TopologyType="{topology}" NumberOfElements="{count}" NodesPerElement="{corners}">
        {}
      </Topology>
      <Geometry GeometryType="XYZ">
        {}
      </Geometry>
"#,
        item("cells", "Int", format!("{count} {corners}")),
        item("position", "Float", format!("{points} 3")),
    );
    for name in fields {
        let item = item(name, "Float", points.to_string());
        let tag = format!(r#"<Attribute Name="{name}" AttributeType="Scalar" Center="Node">"#);
        writeln!(text, "      {tag}\n        {item}\n      </Attribute>").ok();
    }
    text.push_str("    </Grid>\n  </Domain>\n</Xdmf>\n");
    disk::replace_text(&path, &text, Durability::Cached)
}

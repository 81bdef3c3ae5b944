//! Sections as one HTML page, which has no script and loads nothing.

use html_escape::encode_text as escaped;

use super::svg::svg;
use super::{PageItem, Report, ReportTable, SHORT_TABLE};
use crate::error::Result;

pub fn html(report: &Report, title: &str) -> Result<String> {
    let (title, style, version) =
        (escaped(title), include_str!("style.css"), env!("CARGO_PKG_VERSION"));
    let (mut links, mut body) = (String::new(), String::new());
    for (index, section) in report.sections.iter().enumerate() {
        let heading = escaped(section.title);
        links += &format!("<a href=\"#section-{index}\">{heading}</a>");
        body += &format!("<section id=\"section-{index}\">\n<h2>{heading}</h2>\n");
        let alike =
            |a: &PageItem, b: &PageItem| std::mem::discriminant(a) == std::mem::discriminant(b);
        for group in section.items.chunk_by(alike) {
            let content = group.iter().map(item).collect::<Result<String>>()?;
            body += &match group[0] {
                PageItem::Fact(..) => format!("<dl>\n{content}</dl>\n"),
                PageItem::Plot(_) => format!("<div class=\"figures\">\n{content}</div>\n"),
                _ => content,
            };
        }
        body += "</section>\n";
    }
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
         <header><h1>{title}</h1><nav>{links}</nav></header>\n<main>\n{body}</main>\n\
         <footer>Written by rwz {version}. G = c = 1. The numbers are also in report.json.</footer>\n\
         </body>\n</html>\n"
    ))
}

fn item(item: &PageItem) -> Result<String> {
    Ok(match item {
        PageItem::Text(text) => format!("<p>{}</p>\n", escaped(text)),
        PageItem::Warning(text) => format!("<p class=\"warning\">Warning: {}</p>\n", escaped(text)),
        PageItem::Fact(name, value) => {
            format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escaped(name), escaped(value))
        }
        PageItem::Table(content) => table(content),
        PageItem::Plot(plot) => format!("<figure>{}</figure>\n", svg(plot)?),
        PageItem::Listing(text) => format!("<pre>{}</pre>\n", escaped(text)),
    })
}

/// A long table scrolls in a box of its own.
fn table(table: &ReportTable) -> String {
    let row = |tag: &str, cells: &[String]| {
        let cells = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let count = table.rows.len();
    let note = if count > SHORT_TABLE { format!("<small>{count} rows</small>") } else { "".into() };
    format!(
        "<div class=\"table\"><table>\n<thead>{}</thead>\n<tbody>\n{}</tbody></table></div>{note}\n",
        row("th", &table.headers),
        table.rows.iter().map(|cells| row("td", cells)).collect::<String>(),
    )
}

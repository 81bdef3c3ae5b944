//! YAML as a tree of untyped text, within the limits on nesting and aliases.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, StrInput, Tag};

use super::lenient::{self, OLD_LINE_BREAKS};
use super::origins::{Origin, Origins};
use crate::error::{Error, Result};
use crate::input::limits::{MAX_INPUT_BYTES, MAX_NESTING, MAX_NODES};

#[derive(Clone, Debug)]
pub struct YamlNode {
    pub place: Origin,
    pub content: YamlContent,
}

#[derive(Clone, Debug)]
pub enum YamlContent {
    /// Nothing after the colon.
    Blank,
    /// An explicit `null` or `~`, which asks for the default.
    Null,
    /// A scalar as it was typed, so that a folder named 1.10 does not become 1.1.
    Text(String),
    List(Vec<YamlNode>),
    Map(Vec<YamlEntry>),
}

#[derive(Clone, Debug)]
pub struct YamlEntry {
    pub key: String,
    pub place: Origin,
    pub value: YamlNode,
}

impl YamlEntry {
    pub fn new(key: YamlNode, value: YamlNode) -> Result<Self> {
        match key.content {
            YamlContent::Text(name) => Ok(Self { key: name, place: key.place, value }),
            _ => Err(Error::input("a key of this section is not a name")),
        }
    }
}

/// Reads a text. Each node's place is its line, unless the whole text has one `place`.
pub fn read(text: &str, origins: &Origins, place: Option<Origin>) -> Result<YamlNode> {
    let build = |text: &str, open_brackets| {
        let parser = Parser::new_from_str(text);
        let (events, anchors, nodes, bytes) = Default::default();
        TreeBuilder { text, open_brackets, origins, place, parser, events, anchors, nodes, bytes }
            .document()
    };
    if !text.contains(OLD_LINE_BREAKS)
        && let Ok(root) = build(text, Vec::new())
    {
        return Ok(root);
    }
    let (strict, open_brackets) = lenient::to_strict(text);
    build(&strict, open_brackets)
}

struct TreeBuilder<'a> {
    text: &'a str,
    /// The lines of the brackets that are never closed.
    open_brackets: Vec<usize>,
    origins: &'a Origins,
    place: Option<Origin>,
    parser: Parser<'a, StrInput<'a>>,
    /// The events so far, with their lines. An alias reads those of its anchor again.
    events: Vec<(Event<'a>, usize)>,
    /// For each anchor, the index of its first event.
    anchors: BTreeMap<usize, usize>,
    nodes: usize,
    bytes: u64,
}

impl<'a> TreeBuilder<'a> {
    fn document(mut self) -> Result<YamlNode> {
        // The events are: stream start, document start, the root, document end, stream end.
        if self.event(1)?.0 == Event::StreamEnd {
            return Ok(YamlNode { place: self.origin(1), content: YamlContent::Blank });
        }
        let mut next = 2;
        let root = self.node(&mut next, 0)?;
        match self.event(next + 1)? {
            (Event::StreamEnd, _) => Ok(root),
            (_, line) => {
                Err(self.error(line, "more than one document; remove the `---` between them"))
            }
        }
    }

    fn event(&mut self, index: usize) -> Result<(Event<'a>, usize)> {
        while self.events.len() <= index {
            let parsed = self.parser.next_event().expect("nothing is read past the stream's end");
            let (event, span) = parsed.map_err(|error| self.explain(&error))?;
            self.events.push((event, span.start.line()));
        }
        Ok(self.events[index].clone())
    }

    /// Builds the node whose events start at `next`, inside `depth` lists and sections, and moves
    /// `next` past them.
    fn node(&mut self, next: &mut usize, depth: usize) -> Result<YamlNode> {
        let (event, line) = self.event(*next)?;
        if let Event::Scalar(_, _, anchor, tag)
        | Event::SequenceStart(anchor, tag)
        | Event::MappingStart(anchor, tag) = &event
        {
            self.anchors.insert(*anchor, *next);
            self.admit(tag.as_deref(), line)?;
        }
        *next += 1;
        let content = match event {
            Event::Alias(anchor) => return self.node(&mut { self.anchors[&anchor] }, depth),
            Event::Scalar(text, style, _, tag) => {
                self.bytes += text.len() as u64;
                let may_be_null = tag.map_or(style == ScalarStyle::Plain, |t| t.suffix == "null");
                match &*text {
                    "" if may_be_null => YamlContent::Blank,
                    "null" | "Null" | "NULL" | "~" if may_be_null => YamlContent::Null,
                    _ => YamlContent::Text(text.into_owned()),
                }
            }
            _ if depth == MAX_NESTING => return Err(self.too_deep(line)),
            Event::SequenceStart(..) => YamlContent::List(self.children(next, depth)?),
            _ => {
                let mut children = self.children(next, depth)?.into_iter();
                let entry = || Some(YamlEntry::new(children.next()?, children.next()?));
                let entries = std::iter::from_fn(entry).collect::<Result<_>>();
                YamlContent::Map(entries.map_err(|error| self.error(line, error))?)
            }
        };
        Ok(YamlNode { place: self.origin(line), content })
    }

    /// The items of a list, or a section's keys and values in turn.
    fn children(&mut self, next: &mut usize, depth: usize) -> Result<Vec<YamlNode>> {
        let mut children = Vec::new();
        while !matches!(self.event(*next)?.0, Event::SequenceEnd | Event::MappingEnd) {
            children.push(self.node(next, depth + 1)?);
        }
        *next += 1;
        Ok(children)
    }

    /// Counts a node against the limits. Tags such as `!!float` pass, and the user's own do not.
    fn admit(&mut self, tag: Option<&Tag>, line: usize) -> Result<()> {
        self.nodes += 1;
        let message = if self.nodes > MAX_NODES {
            format!(
                "the input is past the limit of {MAX_NODES} keys and values, with aliases expanded"
            )
        } else if self.bytes > 4 * MAX_INPUT_BYTES {
            "aliases expand the input past four times the limit on its size".into()
        } else if tag.is_some_and(|tag| tag.handle.starts_with('!') || tag.suffix.starts_with('!'))
        {
            "expected a value without a `!` tag".into()
        } else {
            return Ok(());
        };
        Err(self.error(line, message))
    }

    /// A syntax error, with a hint that is guessed from the text at its position.
    fn explain(&self, error: &ScanError) -> Error {
        if let Some(&line) = self.open_brackets.get(MAX_NESTING) {
            return self.too_deep(line);
        }
        let number = error.marker().line();
        let mut lines = self.text.lines().skip(number.saturating_sub(1));
        let line = lines.next().unwrap_or_default();
        let has_tab = |line: &str| line.trim_start_matches(' ').starts_with('\t');
        let hint = if let Some(line) = self.open_brackets.last().filter(|&&line| line <= number) {
            &format!("; the bracket in line {line} is never closed")
        } else if has_tab(line) || lines.find(|line| !line.trim().is_empty()).is_some_and(has_tab) {
            "; YAML is indented with spaces, not tabs"
        } else if line.starts_with("```") {
            "; remove the Markdown fence (```) around the input"
        } else if line.contains('"') && line.contains('\\') {
            "; put text with backslashes in single quotes"
        } else if line.chars().nth(error.marker().col()) == Some(':') {
            "; check the indentation, and that each key above has a colon and a space after it"
        } else {
            ""
        };
        self.error(number, format!("{}{hint}", error.info()))
    }

    fn too_deep(&self, line: usize) -> Error {
        let message =
            format!("lists and sections are nested deeper than the limit of {MAX_NESTING}");
        self.error(line, message)
    }

    fn origin(&self, line: usize) -> Origin {
        self.place.unwrap_or(Origin::Line(line))
    }

    fn error(&self, line: usize, message: impl std::fmt::Display) -> Error {
        Error::input(message).at(self.origins.describe(self.origin(line)))
    }
}

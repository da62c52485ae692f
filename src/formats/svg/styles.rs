//! Which properties an element may have, for the survey that comes before usvg resolves them.

use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use usvg::roxmltree::{Document, Node};

/// The rules of a document's style sheets that name a definition.
pub(super) struct Styles<'a>(StyleSheet<'a>);

impl<'a> Styles<'a> {
    pub fn of(document: &'a Document<'a>) -> Self {
        let mut sheet = StyleSheet::new();
        let own = document.descendants().filter(|it| it.tag_name().name() == "style");
        own.filter_map(|it| it.text()).for_each(|text| sheet.parse_more(text));
        sheet.rules.retain(|rule| rule.declarations.iter().any(|it| id_in(it.value).is_some()));
        Self(sheet)
    }

    /// Each property that is given as `url(#id)`, with the id, even if another takes its place.
    pub fn references(&self, element: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
        let rules = self.0.rules.iter().filter(move |it| it.selector.matches(&Styled(element)));
        let inline = element.attribute("style").filter(|style| style.contains("url("));
        let declared = (rules.flat_map(|rule| rule.declarations.iter().copied()))
            .chain(inline.into_iter().flat_map(DeclarationTokenizer::from));
        (element.attributes().map(|it| (it.name(), it.value())))
            .chain(declared.map(|it| (it.name, it.value)))
            .filter_map(|(name, value)| Some((name, id_in(value)?)))
    }
}

fn id_in(value: &str) -> Option<&str> {
    let (inside, _) = value.trim_start().strip_prefix("url(")?.split_once(')')?;
    inside.trim().trim_matches(['"', '\'']).trim().strip_prefix('#')
}

struct Styled<'a>(Node<'a, 'a>);

impl simplecss::Element for Styled<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}

//! The files under `page/` and the data, joined into one document.

use serde::Serialize;

const TEMPLATE: &str = include_str!("../page/page.html");
const STYLE: &str = include_str!("../page/style.css");
/// They share one scope, and run in this order.
const SCRIPTS: [&str; 10] = [
    include_str!("../page/data.js"),
    include_str!("../page/dom.js"),
    include_str!("../page/scales.js"),
    include_str!("../page/tree.js"),
    include_str!("../page/field.js"),
    include_str!("../page/pair.js"),
    include_str!("../page/matrix.js"),
    include_str!("../page/timeline.js"),
    include_str!("../page/clusters.js"),
    include_str!("../page/main.js"),
];

pub(crate) fn html(data: &impl Serialize) -> String {
    let json = serde_json::to_string(data).expect("the data has only text keys");
    // Without a `<`, nothing in the data can end its element or open a comment. It goes in last,
    // so that nothing in it is taken for a slot.
    let json = json.replace('<', "\\u003c");
    let page = TEMPLATE.replace("{{style}}", STYLE).replace("{{script}}", &SCRIPTS.join("\n"));
    page.replace("{{data}}", &json)
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_leave_the_data() {
        let name = "</script><!-- \\< {{script}} {{data}} \"\n";
        let page = super::html(&name);
        let data = page.split_once("application/json\">").unwrap().1.split_once('<').unwrap().0;
        assert_eq!(serde_json::from_str::<String>(data).unwrap(), name);
    }
}

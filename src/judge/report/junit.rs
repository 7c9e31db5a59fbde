//! The report as JUnit XML. It has a failed test for each finding, and a passed test for each topic
//! in which all programs passed. An unfinished run also has a test with an error.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::side::sanitised;
use super::{Report, text};

pub(crate) fn render(report: &Report) -> String {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    // Writing to a vector cannot fail.
    let _ = writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
    let _ = writer.create_element("testsuites").write_inner_content(|writer| suite(report, writer));
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

fn suite(report: &Report, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
    let name = format!("advcalc judge {}", report.course.language);
    let topics = report
        .judgement
        .marks
        .topics
        .iter()
        .filter(|(_, topic)| topic.count.passed == topic.count.tried);
    let clean_topics: Vec<&str> = topics.map(|(&topic, _)| topic).collect();
    let unfinished = report.unfinished_reason();
    let errors = usize::from(unfinished.is_some());
    let failures = report.judgement.findings.len();
    let element = writer.create_element("testsuite").with_attributes([
        ("name", name.as_str()),
        ("tests", &(errors + failures + clean_topics.len()).to_string()),
        ("failures", &failures.to_string()),
        ("errors", &errors.to_string()),
        ("time", &format!("{:.3}", report.seconds)),
    ]);
    element.write_inner_content(|writer| {
        if let Some(reason) = &unfinished {
            let test = writer
                .create_element("testcase")
                .with_attributes([("name", "the run is unfinished"), ("classname", "judge")]);
            test.write_inner_content(|writer| {
                writer
                    .create_element("error")
                    .with_attribute(("message", reason.as_str()))
                    .write_empty()
                    .map(drop)
            })?;
        }
        for (finding, repeat) in report.findings() {
            let title = sanitised(&finding.heading.title);
            let test = writer
                .create_element("testcase")
                .with_attributes([("name", title.as_str()), ("classname", "findings")]);
            test.write_inner_content(|writer| {
                let failure = writer
                    .create_element("failure")
                    .with_attributes([("message", title.as_str()), ("type", finding.kind.name())]);
                failure
                    .write_text_content(BytesText::new(&text::body(finding, repeat, report)))
                    .map(drop)
            })?;
        }
        for topic in clean_topics {
            writer
                .create_element("testcase")
                .with_attributes([("name", topic), ("classname", "topics")])
                .write_empty()?;
        }
        writer
            .create_element("system-out")
            .write_text_content(BytesText::new(&text::overview(report)))
            .map(drop)
    })?;
    Ok(())
}

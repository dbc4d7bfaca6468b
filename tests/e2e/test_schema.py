"""The schemas and the manual know the same words as the readers."""
import copy
import re
from xml.etree import ElementTree

import pytest

from harness import DEVICES, SOURCE, need, run, teds

SCHEMA_FILE = SOURCE / "teds" / "schema" / "stim.xsd"
SCHEMA = ElementTree.parse(SCHEMA_FILE).getroot()
XS = "{http://www.w3.org/2001/XMLSchema}"

FREE_FORM = '<end-user/><extension id="1"/><checksum teds="end-user" value="0"/>'
EVERY_ELEMENT = ElementTree.fromstring(f"""
<stim strict="false">
  <identity><group-name text="a"/></identity>
  <timing/><worst-case/><keys/><group channels="1"/>{FREE_FORM}
  <channel type="sensor">
    <identity/><range/><data bits="8"/><series/><timing/><keys/><calibration-id/>{FREE_FORM}
    <calibration><point raw="0" value="0"/><point raw="1" value="1"/></calibration>
    <simulate raw="1"/>
  </channel>
  <channel type="sensor">
    <data bits="8"/>
    <calibration><input degree="0" boundaries="0 1"/><cell>1</cell></calibration>
  </channel>
</stim>""")


def definition(kind, name):
    return SCHEMA.find(f"{XS}{kind}[@name='{name}']")


def attributes_of(node):
    found = {item.get("name"): item.get("type") for item in node.iter(f"{XS}attribute")}
    for group in node.findall(f"{XS}attributeGroup"):
        found |= attributes_of(definition("attributeGroup", group.get("ref")))
    return found


def walk(path, type_name):
    node = definition("complexType", type_name)
    children = {item.get("name"): item.get("type") for item in node.iter(f"{XS}element")}
    yield path, attributes_of(node), set(children)
    for name, child_type in children.items():
        yield from walk(f"{path}/{name}", child_type)


ELEMENTS = list(walk(".", "stim"))


@pytest.mark.parametrize("path, attributes, children", ELEMENTS, ids=[row[0] for row in ELEMENTS])
def test_reader_allows_what_the_schema_does(tmp_path, path, attributes, children):
    def allowed_after(spoil):
        document = copy.deepcopy(EVERY_ELEMENT)
        spoil(document.find(path))
        text = ElementTree.tostring(document, encoding="unicode")
        message = teds("build", "-", "-o", tmp_path, input=text, status=1).stderr
        listed = re.search(r'"zzz"; allowed: (.*)', message)[1]
        return set() if listed == "none" else set(listed.split(", "))

    assert allowed_after(lambda element: element.set("zzz", "")) == set(attributes)
    assert allowed_after(lambda element: ElementTree.SubElement(element, "zzz")) == children
    for name, type_name in attributes.items():
        simple = definition("simpleType", type_name)
        if simple is not None and (words := list(simple.iter(f"{XS}enumeration"))):
            assert allowed_after(lambda element: element.set(name, "zzz")) == {
                word.get("value") for word in words}


def test_manual_names_every_element_and_attribute():
    manual = (SOURCE / "docs" / "describing.md").read_text(encoding="utf-8")
    named = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    for _, attributes, children in ELEMENTS:
        assert set(attributes) | children <= named


@pytest.mark.parametrize("example", sorted(DEVICES.glob("*.xml")), ids=lambda path: path.name)
def test_examples_and_shown_xml_are_valid(tmp_path, example):
    validate = [need("xmllint", "libxml2-utils"), "--noout", "--nonet", "--schema", SCHEMA_FILE]
    run(*validate, example)
    teds("build", example, "-o", tmp_path)
    run(*validate, "-", input=teds("show", "--xml", tmp_path).stdout)
    run(*validate, "-", input=example.read_text("utf-8").replace("<data", "<date"), status=3)


TUPLES_FILE = SOURCE / "teds" / "schema" / "teds0.xsd"
TUPLES = ElementTree.parse(TUPLES_FILE).getroot()


def tuples_schema_has(type_name, what, key="name"):
    node = TUPLES.find(f"*[@name='{type_name}']")
    return {item.get(key): item.get("type") for item in node.iter(XS + what)}


def test_reader_of_tuples_allows_what_its_schema_does():
    def allowed(attributes, inside=""):
        text = (f'<teds-1451.0><teds standard="1451.0-2007" {attributes}>{inside}</teds>'
                "</teds-1451.0>")
        message = teds("check", "-", input=text, status=1).stderr
        return set(re.search(r'"zzz".*; allowed: (.*)', message)[1].split(", ")) - {"none"}

    def compare(kind, before, after, name, type_name):
        children = tuples_schema_has(type_name, "element")
        attributes = tuples_schema_has(type_name, "attribute")
        assert allowed(kind, f'{before}<{name} zzz=""/>{after}') == set(attributes)
        if children:
            assert allowed(kind, f"{before}<{name}><zzz/></{name}>{after}") == set(children)
        for child, child_type in children.items():
            compare(kind, f"{before}<{name}>", f"</{name}>{after}", child, child_type)

    fields = tuples_schema_has("teds", "element")
    kinds = tuples_schema_has("kind", "enumeration", "value")
    assert allowed('kind="zzz"') == set(kinds)
    assert allowed('kind="meta" zzz=""') == set(tuples_schema_has("teds", "attribute"))
    homes = {name: f'kind="{kind}"' for kind in kinds
             for name in allowed(f'kind="{kind}"', "<zzz/>")}
    assert set(homes) == set(fields)
    for name, kind in homes.items():
        compare(kind, "", "", name, fields[name])


@pytest.mark.parametrize("edition", ["1451.0-2007", "1451.0-2024"])
def test_shown_tuples_are_valid(edition):
    validate = [need("xmllint", "libxml2-utils"), "--noout", "--nonet", "--schema", TUPLES_FILE]
    shown = teds("show", "--xml", "--standard", edition, DEVICES / "pressure.xml").stdout
    run(*validate, "-", input=shown)
    run(*validate, "-", input=shown.replace("<HiLimit", "<HighLimit"), status=3)

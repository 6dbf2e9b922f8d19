"""However a file was saved or compressed, it gives the same instance."""

import bz2
import dataclasses
import gzip
import io
import lzma
import subprocess
import sys

import numpy as np
import pytest

from xcsp_parser import parse_instance, read_instance

CLEAN = """<instance format="XCSP3" type="COP">
<variables>
<array id="x" size="[3]" note="plain"> 0..3 7 </array>
</variables>
<constraints>
<intension> ne(add(x[0],1),x[1]) </intension>
<extension> <list> x[0] x[2] </list> <supports> (0,1)(2,*)(3,7) </supports> </extension>
<sum> <list> x[1] mul(x[2],2) </list> <condition> (in,{3,4}) </condition> </sum>
<group> <intension> le(%0,%1) </intension> <args> x[0] 3 </args> <args> x[1] x[2] </args> </group>
</constraints>
<objectives> <minimize> x[2] </minimize> </objectives>
</instance>
"""
ACCENTED = CLEAN.replace("plain", "déjà vu")


def declared(encoding, text=ACCENTED):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{text}'


def content(part):
    """Everything but line numbers, in a form that compares."""
    if dataclasses.is_dataclass(part):
        names = [field.name for field in dataclasses.fields(part) if field.name not in ("line", "lines")]
        return type(part), [content(getattr(part, name)) for name in names]
    if isinstance(part, np.ndarray):
        return part.tolist()
    return [content(inner) for inner in part] if type(part) is tuple else part


SAVED = {
    "utf-8 mark": ACCENTED.encode("utf-8-sig"),
    "two marks": ("\ufeff" + declared("UTF-8")).encode("utf-8-sig"),
    "utf-16": declared("UTF-16").encode("utf-16"),
    "utf-16 big-endian without a mark": declared("UTF-16").encode("utf-16-be"),
    "utf-16 that declares utf-8": declared("UTF-8").encode("utf-16"),
    "utf-8 that declares utf-16": declared("UTF-16").encode(),
    "utf-32": ACCENTED.encode("utf-32"),
    "latin-1": declared("ISO-8859-1").encode("latin-1"),
    "latin-1 undeclared": ACCENTED.encode("latin-1"),
    "windows-1252": declared("windows-1252").encode("cp1252"),
    "xz": lzma.compress(CLEAN.encode(), preset=0),
    "lzma": lzma.compress(CLEAN.encode(), lzma.FORMAT_ALONE, preset=0),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
}
EDITS = {
    "crlf": ("\n", "\r\n"),
    "cr": ("\n", "\r"),
    "one line": ("\n", ""),
    "tabs": (" ", "\t"),
    "blank line before the declaration": ("<instance", '\n <?xml version="1.0"?><instance'),
    "comment, doctype and stylesheet": ("<instance", "<!-- c --><!DOCTYPE instance><?xml-stylesheet a?><instance"),
    "schema": ("<instance", '<instance xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="a"'),
    "dos end mark": ("</instance>\n", "</instance>\n\x1a"),
    "comment in a list": ("x[0] x[2]", "x[0] <!-- and -->\n x[2]"),
    "comment in a tuple": ("(2,*)", "(2,<!-- any -->*)"),
    "comment among args": ("</args> <args>", "</args> <!-- next --> <args>"),
    "breaks in tuples": ("(0,1)(2,*)", "( 0 ,\n1 )\n(2, *)"),
    "cdata": ("(0,1)(2,*)", "<![CDATA[(0,1)]]>(2,*)"),
    "character reference": ("(3,7)", "(&#51;,7)"),
    "spaces in a predicate": ("ne(add(x[0],1),x[1])", "ne (\nadd( x[0] , 1 ), x[1] )"),
    "spaces in a list's expression": ("mul(x[2],2)", "mul ( x[2], 2 )"),
    "spaces in a condition": ("(in,{3,4})", "( in , { 4, 3 } )"),
    "no-break spaces": ("x[0] x[2]", "x[0]\xa0x[2]"),
    "unsorted and repeated domain": ("0..3 7", "7 2 .. 3 0 1..2 7"),
    "signs and leading zeros": ("(3,7)", "(+3,007)"),
    "single quotes": ('"', "'"),
    "function tags": ("ne(add(x[0],1),x[1])", "<function> ne(add(x[0],1),x[1]) </function>"),
}


@pytest.mark.parametrize("name", SAVED)
def test_encodings_and_compression_are_detected_by_content(name, tmp_path):
    path = tmp_path / "with spaces é.xml.gz"
    path.write_bytes(SAVED[name])
    assert content(read_instance(path)) == content(parse_instance(CLEAN))


@pytest.mark.parametrize("name", EDITS)
def test_layout_changes_nothing(name):
    old, new = EDITS[name]
    assert old in CLEAN
    assert content(parse_instance(CLEAN.replace(old, new).encode())) == content(parse_instance(CLEAN))


def test_internal_entities_are_expanded():
    text = '<!DOCTYPE instance [<!ENTITY top "3">]>' + CLEAN.replace("0..3", "0..&top;")
    assert content(parse_instance(text)) == content(parse_instance(CLEAN))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_are_those_that_an_editor_shows(line_end):
    text = ("\n\n" + declared("UTF-8")).replace("\n", line_end)
    assert parse_instance(text).constraints[0].line == 9


def test_a_pipe_that_gives_one_byte_at_a_time():
    class Trickle(io.BytesIO):
        def read(self, size=-1):
            return super().read(1)

    assert content(read_instance(Trickle(SAVED["xz"]))) == content(parse_instance(CLEAN))


def test_standard_input_and_light_imports():
    program = (
        "import sys, xcsp_parser.errors, xcsp_parser.terms\n"
        "print('numpy' in sys.modules, len(xcsp_parser.read_instance('-').constraints), 'numba' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", program], input=SAVED["gzip"], capture_output=True, check=True)
    assert result.stdout.split() == [b"False", b"4", b"False"]

"""<rules> and <watchdog>, through `ncap test`."""
import pytest

from harness import DEVICES, ncap

LAB = f'<stim name="lab" link="sim:{DEVICES}/thermostat.xml"/>'


def run_scenario(folder, scenario, status=0, **sites):
    for name, body in sites.items():
        (folder / f"{name}.xml").write_text(f"<site>\n{body}</site>")
    heads = "".join(f"site {name} {name}.xml\n" for name in sites)
    (folder / "it.test").write_text(heads + scenario)
    done = ncap("test", folder / "it.test", status=status)
    return done.stdout + done.stderr


def test_a_runaway_rule_is_stopped_by_name_and_the_rest_go_on(tmp_path):
    run_scenario(tmp_path, """
        test endless
          set r/go = 1
          expect alarms("the rule 'up' is stopped: it is endless") == 1 within 1 s
          set lab/temperature = 40 degC
          expect lab/fan == 12 V within 1 s
          expect alarms("") == 2 and logged("up again") == 8 for 1 s
        test unbounded
          expect alarms("'count' is stopped: it would take 'n' beyond") == 1 between 2.9 s and 3.1 s
          expect r/n == 3 and running("r") for 2 s
          call r Stop
          call r Start
          expect r/n == 1 within 0.5 s
        """, main=LAB + """
        <rules name="r">
          <variable name="go" initial="0" writable="true"/>
          <variable name="flag" initial="0"/>
          <variable name="n" initial="0" max="3"/>
          <rule name="up" when="go and not flag">
            <set tag="flag" to="1"/><log message="up again"/></rule>
          <rule name="down" when="flag"><set tag="flag" to="0"/></rule>
          <rule name="count" when="not go" every="1 s"><set tag="n" to="n + 1"/></rule>
          <output tag="lab/fan" is="if(lab/temperature above 35 degC, 12 V, 0)"/>
        </rules>""")


def test_unknown_values_and_a_stopped_block(tmp_path):
    run_scenario(tmp_path, """
        before
          set far/temperature = 40 degC
          expect lab/fan == 0 V and logged("{hot} at 40 °C") == 1 within 1 s
        test a dropout is the safe value, and no second event
          unplug far
          expect lab/fan == 12 V and not known(r/hot) within 1 s
          plug far
          expect lab/fan == 0 V within 3 s
          expect logged("hot") == 1 for 1 s
        test stopping
          refused "'r' owns" set lab/fan = 12 V
          call r Stop
          expect lab/fan == 12 V and not known(r/hot) within 1 s
          set lab/fan = 0 V
        """, main=LAB + LAB.replace('"lab"', '"far"') + """
        <rules name="r">
          <value name="hot" is="far/temperature above 35 degC"/>
          <rule name="tell" when="hot"><log message="{{hot} at {far/temperature}"/></rule>
          <output tag="lab/fan" is="if(hot, 0 V, 6.1 V)" safe="12 V"/>
        </rules>""")


def test_units_that_do_not_fit_the_stim_are_an_alarm_and_drive_nothing(tmp_path):
    run_scenario(tmp_path, """
        test misfit
          expect alarms("the output 'lab/fan' on line 3: the units do not fit") == 1 within 1 s
          expect never known(lab/fan) for 1 s
        """, main=LAB + '\n<rules name="r"><output tag="lab/fan" is="12 A"/></rules>')


def test_a_value_that_was_set_before_its_stim_came_must_still_fit(tmp_path):
    run_scenario(tmp_path, """
        test misfit
          expect alarms("the rule 'go' on line 4: the units do not fit") == 1 within 1 s
          expect lab/fan == 0 V for 1 s
        """, main=LAB + """
        <rules name="r"><output tag="lab/fan" safe="0 V"/>
          <rule name="go" when="true"><set tag="lab/fan" to="12 A"/></rule></rules>""")


def test_the_safe_value_is_set_though_no_end_has_had_a_value(tmp_path):
    run_scenario(tmp_path, """
        test safe
          expect near(lab/temperature, 90 degC, 1 K) within 1 s
        """, main=LAB + """<rules name="r">
          <output tag="ncap:sim/lab/temperature" is="gone/temperature" safe="90 degC"/></rules>""")


def test_supervision_goes_three_deep(tmp_path):
    def level(port, below):
        beat = (f'<peer name="down" url="http://127.0.0.1:{below}"/><rules name="r">'
                '<heartbeat tag="down/dog/beat"/></rules>') if below else ""
        return f'<server listen="127.0.0.1:{port}"/><watchdog name="dog" timeout="3 s"/>{beat}'

    run_scenario(tmp_path, """
        test each level stands in for the one above
          expect not middle/dog/alone and not bottom/dog/alone for 10 s
          kill top
          expect middle/dog/alone between 1.9 s and 3.1 s
          expect not bottom/dog/alone for 10 s
          call middle/r Pause
          expect bottom/dog/alone between 1.9 s and 3.1 s
          call middle/r Resume
          expect not bottom/dog/alone within 1 s
        """, top=level(1, 2), middle=level(2, 3), bottom=level(3, None))


@pytest.mark.parametrize("body, words", [
    ('<value name="a" is="a + 1"/>', "the value 'a': \"a\" is no <variable> or <value> above"),
    ('<rule name="x" when="1 +"><log message="m"/></rule>', "the rule 'x': a value is missing"),
    ('<rule name="x" when="1"/>', "does nothing"),
    ('<rule name="x" when="1"><log message="{1"/></rule>', "lacks its }"),
    ('<variable name="on" initial="0"/>', "cannot be a name"),
    ('<variable name="v" initial="0"/><value name="v" is="1"/>', "used twice"),
    ('<variable name="v" initial="1 V" max="2"/>', "needs a unit"),
    ('<variable name="v" initial="1 V"/><rule name="x" when="1"><set tag="v" to="1 s"/></rule>',
     "the rule 'x': the units do not fit"),
    ('<output tag="a/b" is="1"/><rule name="x" when="1"><set tag="a/b" to="1"/></rule>',
     "cannot be set"),
    ('<output tag="a/b" is="1"/><heartbeat tag="a/b"/>', "is an output already"),
])
def test_a_malformed_rule_is_refused_by_name(tmp_path, body, words):
    (tmp_path / "site.xml").write_text(f'<site><rules name="r">\n{body}</rules></site>')
    message = ncap("serve", "--site", tmp_path / "site.xml", status=1).stderr
    assert "site.xml:2: " in message and words in message


WARMTH = LAB + """
    <rules name="r">
      <variable name="goal" initial="20 degC"/>
      <variable name="band" initial="2 K"/>
      <value name="excess" is="lab/temperature - goal"/>
      <value name="it" is="%s"/>
      <rule name="tell" when="excess above 15 K"><log message="over by {15 * excess}."/></rule>
    </rules>"""


@pytest.mark.parametrize("formula", [
    "excess above 2 degC", "abs(excess) above goal", "near(lab/temperature, goal, goal)",
    "goal + if(band above 1 K, 2 degC, 1 degC)", "lab/temperature + goal",
    "goal + min(lab/temperature, 300 K)"])
def test_degrees_are_not_taken_for_a_difference_through_a_name(tmp_path, formula):
    said = run_scenario(tmp_path, "test it\nexpect true", status=1, main=WARMTH % formula)
    assert "write a difference in K" in said


def test_a_constant_in_degrees_is_no_tolerance(tmp_path):
    said = run_scenario(tmp_path, """
        let slack = 1 degC
        test it
          expect near(lab/temperature, 90 degC, slack)
        """, status=1, main=LAB)
    assert "write a difference in K" in said


def test_temperatures_and_differences_mix_where_they_make_sense(tmp_path):
    run_scenario(tmp_path, """
        let warm = 39 degC
        test it
          set lab/temperature = warm + 1 K
          expect r/it and logged("over by 300 K.") == 1 within 1 s
        """, main=WARMTH % "lab/temperature - band above 25 degC and goal + excess / 2 above goal")


def test_degrees_may_be_moved_by_a_product(tmp_path):
    run_scenario(tmp_path, """
        test it
          expect r/it == 25 degC within 1 s
        """, main=WARMTH % "goal + known(lab/temperature) * 5 K")


def test_never_sees_what_the_last_step_did(tmp_path):
    said = run_scenario(tmp_path, """
        test it
          expect never lab/temperature above 39 degC
          set lab/temperature = 40 degC
        """, status=1, main=LAB)
    assert "it is true, and should never be" in said

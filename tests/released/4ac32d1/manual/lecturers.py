import symtherm as st

assert st.check("1/(1/L_1 + 1/L_2)", "L_1*L_2/(L_1 + L_2)")
assert st.check("600 min", "C/L", values={"C": 3.6e6, "L": 100}, unit="s")
assert "series" in st.check("L_1 + L_2", "L_1*L_2/(L_1 + L_2)").message

wall = st.Wall([st.Layer.of("concrete", 0.18), st.Layer.of("insulation", 0.12)], area=8)
st.derive(wall, language="de").save("wall.tex")
st.derive(st.Room([wall, st.Window(4, 1.3)], [st.Wall([st.Layer.of("concrete", 0.16)], area=40)])).save("room.tex")
st.derive(st.examples.linden(), period="24 h", inputs=st.examples.linden_day()).save("day.tex")

room = st.examples.room()
for number in [4711, 4712]:
    handout = st.derive(room, seed=number, language="en", sections=["diagram", "symbols", "balance", "numbers"])
    handout.worksheet().save(f"sheet-{number}.tex")
    handout.save(f"solution-{number}.tex")

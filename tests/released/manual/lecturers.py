import symtherm as st

assert st.check("1/(1/L_1 + 1/L_2)", "L_1*L_2/(L_1 + L_2)")
assert st.check("600 min", "C/L", values={"C": 3.6e6, "L": 100}, unit="s")
assert "series" in st.check("L_1 + L_2", "L_1*L_2/(L_1 + L_2)").message

room = st.examples.room()
for number in [4711, 4712]:
    handout = st.derive(room, seed=number, language="en", sections=["diagram", "symbols", "balance", "numbers"])
    handout.worksheet().save(f"sheet-{number}.tex")
    handout.save(f"solution-{number}.tex")

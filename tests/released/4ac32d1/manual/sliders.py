import symtherm as st

panel = st.explore(st.examples.room(), sliders={"C_w": ("1 MJ/K", "10 MJ/K"), "mc": (0, 50)}, view="day")
panel.set(mc=30)
panel.save("day.csv")
panel.save("study.html")

symtherm lab my-course --copy-only
symtherm simulate --out year.csv --plot year.png
symtherm simulate room.toml --set Q_h=1kW --mean --outputs T_r q_1 --out room.csv
symtherm derive room.toml --given T_r T_u --set T_r=20 --language de --out handout.tex
symtherm derive room.toml --seed 4711 --worksheet --out sheet.md
symtherm derive room.toml --period 24h --out cycle.tex
symtherm sweep room.toml --vary L_1=50:500:10 mc=6,12 --out study.csv
symtherm sweep room.toml --vary C_w=1e6:1e8:5:log --measure time_constant hours_above:T_r:26
symtherm fit room.toml log.csv --unknown L_1=50 C_w --out fitted.toml --plot fit.png

"""Weather: its files, and the sun on a façade.
The columns have pvlib's names, and each row starts its hour.

It offers users design_day, read_weather, sun_on; and the other parts what is imported here.
"""

from symtherm.data.weather.reading import read_weather

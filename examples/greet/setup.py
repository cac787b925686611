from setuptools import setup

setup(
    name="mplayer-greet",
    version="1.0",
    description="Prints a greeting",
    author="The mplayer authors",
    author_email="mplayer@example.org",
    license="MIT",
    py_modules=["greet"],
    entry_points={"console_scripts": ["mplayer-greet = greet:main"]},
)

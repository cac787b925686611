import platform


def main():
    print("Hello from mplayer, with Python", platform.python_version())

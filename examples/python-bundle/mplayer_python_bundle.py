import humanize


def main():
    print('Hello from mplayer, %s times' % humanize.intcomma(1000))

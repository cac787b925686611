package example;

import org.apache.commons.lang3.StringUtils;

public final class Main {
  public static void main(String[] arguments) {
    System.out.println(StringUtils.capitalize("hello from mplayer"));
  }
}

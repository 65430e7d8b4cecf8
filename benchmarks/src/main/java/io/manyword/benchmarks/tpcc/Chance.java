package io.manyword.benchmarks.tpcc;

import io.manyword.benchmarks.Dice;
import java.util.List;
import java.util.stream.IntStream;

/** The specification's random values. */
final class Chance {
    /** The two must differ by 65 to 119, but not by 96 or 112. */
    static final int NAME_SHIFT_OF_LOAD = 40;

    static final int NAME_SHIFT_OF_RUN = 121;

    private static final List<String> SYLLABLES =
            List.of("BAR", "OUGHT", "ABLE", "PRI", "PRES", "ESE", "ANTI", "CALLY", "ATION", "EING");
    private static final List<String> LAST_NAMES = IntStream.range(0, 1_000)
            .mapToObj(n -> SYLLABLES.get(n / 100) + SYLLABLES.get(n / 10 % 10) + SYLLABLES.get(n % 10))
            .toList();
    private static final String ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    private final Dice dice;
    private final Scale scale;

    Chance(Scale scale, long seed) {
        this.scale = scale;
        dice = new Dice(seed);
    }

    static String lastName(int number) {
        return LAST_NAMES.get(number);
    }

    /** Both ends are included. */
    int between(int least, int most) {
        return least + dice.below(most - least + 1);
    }

    boolean percent(int share) {
        return dice.below(100) < share;
    }

    int item() {
        return 1 + skewed(8_191, 1, scale.items(), 3_517);
    }

    int customer() {
        return 1 + skewed(1_023, 1, scale.customers(), 644);
    }

    String anyLastName(int shift) {
        return lastName(skewed(255, 0, scale.lastNames() - 1, shift));
    }

    /** Another warehouse in that share of cases, if there is another. */
    int warehouse(int home, int remoteShare) {
        return scale.warehouses() > 1 && percent(remoteShare)
                ? 1 + dice.belowExcept(scale.warehouses(), home - 1)
                : home;
    }

    String text(int shortest, int longest) {
        return characters(between(shortest, longest), ALPHABET.length());
    }

    String digits(int length) {
        return characters(length, 10);
    }

    private String characters(int length, int kinds) {
        char[] characters = new char[length];
        for (int i = 0; i < length; i++) {
            characters[i] = ALPHABET.charAt(dice.below(kinds));
        }
        return new String(characters);
    }

    /** The specification's NURand, less its lower bound. */
    private int skewed(int mask, int least, int most, int shift) {
        return ((between(0, mask) | between(least, most)) + shift) % (most - least + 1);
    }
}

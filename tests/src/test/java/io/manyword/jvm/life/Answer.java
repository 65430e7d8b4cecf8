package io.manyword.jvm.life;

/**
 * What came of an order to a {@link Clerk}.
 *
 * @param refusal empty if there was none
 */
record Answer(long commits, String refusal, String warnings) {
    static Answer parse(String line) {
        String[] parts = line.split("\t", -1);
        return new Answer(Long.parseLong(parts[0]), parts[1], parts[2]);
    }

    boolean isRefusal() {
        return !refusal.isEmpty();
    }

    @Override
    public String toString() {
        return commits + "\t" + refusal + "\t" + warnings;
    }
}

/** What the blocking kinds share: numbers for their participants, and noticing that one has died in a call. */
@NullMarked
package io.manyword.kinds.seats;

import org.jspecify.annotations.NullMarked;

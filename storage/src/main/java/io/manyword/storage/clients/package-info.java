/** Who holds each client slot, and one operation at a time for each. */
@NullMarked
package io.manyword.storage.clients;

import org.jspecify.annotations.NullMarked;

namespace Twlas.Protocol
{
    /// <summary>Chooses a tag's cells from the free ones of a second.</summary>
    internal static class CellPattern
    {
        /// <summary>
        /// Up to <paramref name="wanted"/> free cells, at least <paramref name="spacing"/> apart, also from one
        /// second to the next, and as evenly spread as the free ones allow.
        /// </summary>
        public static long Choose(long free, int cellsPerSecond, int wanted, int spacing)
        {
            long chosen = 0;
            int first = -1;
            int next = 0;
            int end = cellsPerSecond;
            for (int taken = 0, cell = 0; taken < wanted && cell < end; cell++)
            {
                if (cell >= next && (free >> cell & 1) != 0)
                {
                    if (first < 0)
                    {
                        first = cell;
                        end = first + 1 < spacing ? first + cellsPerSecond - spacing + 1 : cellsPerSecond;
                    }

                    chosen |= 1L << cell;
                    int even = first + (++taken * cellsPerSecond / wanted);

                    // Starting late in the second, the remaining cells must close up to fit.
                    int latest = end - 1 - ((wanted - taken - 1) * spacing);
                    next = even < latest ? even : latest;
                    next = next > cell + spacing ? next : cell + spacing;
                }
            }

            return chosen;
        }

        public static int Count(long cells)
        {
            int count = 0;
            for (; cells != 0; cells &= cells - 1)
            {
                count++;
            }

            return count;
        }
    }
}

namespace Pipeline.Engine.Tracking;

/// <summary>
/// Pairs rows with columns for the greatest total gain, by shortest augmenting paths. Only the pairs that were offered are
/// looked at, so a scene whose objects are apart costs in proportion to their number. An instance reuses its memory.
/// </summary>
internal sealed class LinearAssignment
{
    public const int Unassigned = -1;

    private readonly List<Offer> _offers = [];
    private readonly List<int> _reached = [];
    private readonly PriorityQueue<int, double> _frontier = new();
    private Row[] _rows = [];
    private Column[] _columns = [];
    private int[] _columnOfRow = [];
    private int _rowCount;
    private int _columnCount;

    /// <summary>Solves a dense problem. A gain of zero or less means that the pair is not allowed.</summary>
    /// <returns>Each row's column, or <see cref="Unassigned"/>.</returns>
    public static int[] Maximize(double[,] gains)
    {
        var problem = new LinearAssignment();
        problem.Reset(gains.GetLength(0), gains.GetLength(1));
        for (int row = 0; row < gains.GetLength(0); row++)
        {
            for (int column = 0; column < gains.GetLength(1); column++)
            {
                problem.Add(row, column, gains[row, column]);
            }
        }

        return problem.Solve().ToArray();
    }

    /// <summary>Begins a problem with no allowed pairs.</summary>
    public void Reset(int rows, int columns)
    {
        _rowCount = rows;
        _columnCount = columns;
        _offers.Clear();
        Reserve(ref _rows, rows);
        Reserve(ref _columnOfRow, rows);
        Reserve(ref _columns, columns + rows);
        _rows.AsSpan(0, rows).Fill(new Row { LastOffer = Unassigned });
        _columnOfRow.AsSpan(0, rows).Fill(Unassigned);
        _columns.AsSpan(0, columns + rows).Fill(new Column { Owner = Unassigned, Distance = double.PositiveInfinity });
    }

    /// <summary>Allows one pair, unless its gain is not a finite number above zero.</summary>
    public void Add(int row, int column, double gain)
    {
        if (gain > 0 && double.IsFinite(gain))
        {
            Link(row, column, -gain);
        }
    }

    /// <returns>Each row's column, or <see cref="Unassigned"/>; valid until the next <see cref="Reset"/>.</returns>
    public ReadOnlySpan<int> Solve()
    {
        for (int row = 0; row < _rowCount; row++)
        {
            // A column of its own, for no gain, lets each row stay single.
            Link(row, _columnCount + row, 0);
            int free = FindCheapestFreeColumn(row);
            Reprice(_columns[free].Distance);
            Augment(free);
        }

        Span<int> result = _columnOfRow.AsSpan(0, _rowCount);
        foreach (ref int column in result)
        {
            column = column < _columnCount ? column : Unassigned;
        }

        return result;
    }

    private static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            array = new T[Math.Max(length, 2 * array.Length)];
        }
    }

    private void Link(int row, int column, double cost)
    {
        _offers.Add(new Offer(row, column, cost, _rows[row].LastOffer));
        _rows[row].LastOffer = _offers.Count - 1;
    }

    /// <summary>
    /// Dijkstra's search over alternating paths. The columns' prices keep every step after the first non-negative.
    /// </summary>
    private int FindCheapestFreeColumn(int start)
    {
        _frontier.Clear();
        Relax(start, 0);
        while (true)
        {
            int next = _frontier.Dequeue();
            ref Column column = ref _columns[next];
            if (column.Owner == Unassigned)
            {
                return next;
            }

            if (!column.Settled)
            {
                column.Settled = true;
                Relax(column.Owner, column.Distance - (_rows[column.Owner].Cost - column.Price));
            }
        }
    }

    private void Relax(int row, double distanceSoFar)
    {
        for (int i = _rows[row].LastOffer; i != Unassigned; i = _offers[i].Previous)
        {
            Offer offer = _offers[i];
            ref Column column = ref _columns[offer.Column];
            double distance = distanceSoFar + offer.Cost - column.Price;
            if (!column.Settled && distance < column.Distance)
            {
                if (double.IsPositiveInfinity(column.Distance))
                {
                    _reached.Add(offer.Column);
                }

                column.Distance = distance;
                column.Via = i;
                _frontier.Enqueue(offer.Column, distance);
            }
        }
    }

    private void Reprice(double shortest)
    {
        foreach (int index in _reached)
        {
            ref Column column = ref _columns[index];
            column.Price += column.Settled ? column.Distance - shortest : 0;
            column.Distance = double.PositiveInfinity;
            column.Settled = false;
        }

        _reached.Clear();
    }

    private void Augment(int column)
    {
        while (column != Unassigned)
        {
            Offer offer = _offers[_columns[column].Via];
            _columns[column].Owner = offer.Row;
            _rows[offer.Row].Cost = offer.Cost;
            (column, _columnOfRow[offer.Row]) = (_columnOfRow[offer.Row], column);
        }
    }

    private readonly record struct Offer(int Row, int Column, double Cost, int Previous);

    private struct Row
    {
        public int LastOffer;
        public double Cost;
    }

    private struct Column
    {
        public int Owner;
        public int Via;
        public double Price;
        public double Distance;
        public bool Settled;
    }
}

-- Common idioms that the generated project lacks, some of them faulty on purpose. Each model starts with `-- model: NAME`.

-- model: unioned
select order_id, 'web' as channel, cast(null as integer) as store, status from {{ ref('stg_d0_orders') }}
where status in ('placed', 'paid') and not account_id = -1 or status like 'x%' or placed_at between date '2024-01-01' and current_date
union all
select payment_id, 'shop', 1, method from {{ ref('stg_d0_payments') }} where amount is not null
union
select 1, 'none', null, 'a' || 'b'
order by 1 limit 10

-- model: stacked
select order_id, account_id from {{ ref('stg_d0_orders') }}
union all
select order_id, payment_id from {{ ref('stg_d0_payments') }}

-- model: inlined
{{ config(materialized='ephemeral') }}
select distinct account_id, lower(region) as region, current_timestamp as loaded_at from {{ ref('stg_d0_accounts') }}

-- model: fanned_out
select o.account_id, lower(o.status) as status, sum(o.total) as total, avg(p.amount * 1.0) as amount, count(p.payment_id) as payments
from {{ ref('int_d0_orders') }} as o
join {{ ref('stg_d0_payments') }} as p on p.order_id = o.order_id and p.amount > 0
left join {{ ref('stg_d0_accounts') }} as a using (account_id)
where a.region <> 'north'
group by o.account_id, lower(o.status)
having sum(o.total) > 0

-- model: repeated
with lines as (
    select o.*, p.method, p.amount as unit_price
    from {{ ref('int_d0_orders') }} as o
    full outer join {{ ref('stg_d0_payments') }} as p on o.order_id = p.order_id
),

ranked as (
    select
        *,
        row_number() over (partition by order_id order by placed_at desc) = 1 as is_latest,
        lag(total, 1) over (partition by account_id order by placed_at) as previous_total,
        sum(total) over (partition by account_id order by placed_at rows between unbounded preceding and current row) as running
    from lines
)

select method, status, max(running) - min(previous_total) as spread, sum(total) as total from ranked where is_latest group by 1, 2

-- model: nested
select
    md5(concat(coalesce(cast(o.order_id as varchar), ''), '-', o.status)) as surrogate,
    (select max(amount) from {{ ref('stg_d0_payments') }} as p where p.order_id = o.order_id) as largest,
    extract(year from o.placed_at) as placed_year,
    date_trunc('month', o.placed_at + interval '1' day) as placed_month,
    case o.status when 'paid' then true else false end as is_paid,
    greatest(o.total, 0)::numeric(12, 2) as total,
    substring(o.status, 1, 2),
    part
from (select * from {{ ref('int_d0_orders') }}) as o
cross join unnest(array[1, 2]) as parts (part)
where o.account_id not in (select account_id from {{ ref('mart_d1') }}) and exists (select 1 from {{ ref('stacked') }})

-- model: reads_inlined
with __dbt__cte__inlined as (
select distinct account_id, lower(region) as region, current_timestamp as loaded_at from {{ ref('stg_d0_accounts') }}
) select i.region, m.revenue from __dbt__cte__inlined as i join bench.main.mart_d0 as m on i.account_id = m.account_id
-- depends_on: {{ ref('inlined') }}

-- model: growing
{{ config(materialized='incremental') }}
select order_id, account_id, placed_at from {{ ref('stg_d0_orders') }}
where placed_at > (select max(placed_at) from {{ ref('int_d0_orders') }})

-- model: misspelt
select ordr_id, o.*, x.anything from {{ ref('stg_d0_orders') }} as o, elsewhere.not_listed as x

-- model: renamed
select ordr_id from {{ ref('stg_d0_orders') }}

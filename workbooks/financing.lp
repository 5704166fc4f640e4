\ File written by HiGHS .lp file handler
max
 obj: +0 Credit_Jan +0 Credit_Feb +0 Credit_Mar +0 Credit_Apr +0 Credit_May +0 Paper_Jan +0 Paper_Feb +0 Paper_Mar +0 Surplus_Jan +0 Surplus_Feb +0 Surplus_Mar +0 Surplus_Apr +0 Surplus_May +1 Closing_cash 
st
 Cash_needed_Jan: +1 Credit_Jan +1 Paper_Jan -1 Surplus_Jan = +150
 Cash_needed_Feb: -1.01 Credit_Jan +1 Credit_Feb +1 Paper_Feb +1.0029999999999999 Surplus_Jan -1 Surplus_Feb = +100
 Cash_needed_Mar: -1.01 Credit_Feb +1 Credit_Mar +1 Paper_Mar +1.0029999999999999 Surplus_Feb -1 Surplus_Mar = -200
 Cash_needed_Apr: -1.01 Credit_Mar +1 Credit_Apr -1.02 Paper_Jan +1.0029999999999999 Surplus_Mar -1 Surplus_Apr = +200
 Cash_needed_May: -1.01 Credit_Apr +1 Credit_May -1.02 Paper_Feb +1.0029999999999999 Surplus_Apr -1 Surplus_May = -50
 Cash_needed_Jun: -1.01 Credit_May -1.02 Paper_Mar +1.0029999999999999 Surplus_May -1 Closing_cash = -300
bounds
 Credit_Jan <= 100
 Credit_Feb <= 100
 Credit_Mar <= 100
 Credit_Apr <= 100
 Credit_May <= 100
 Closing_cash free
bin
gen
semi
end
